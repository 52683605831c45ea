import type { Request, RequestHandler, Response } from 'express';
import { z } from 'zod';
import type { Agent } from '../agent.ts';
import type { EntryKind } from '../model/audit.ts';
import { selectChainExtent, selectEntriesBetween } from '../store/audit-search.ts';
import { ChainWatch } from '../store/audit-watch.ts';
import { kindList } from './api/fields.ts';
import { staffOfSession } from './auth/sessions.ts';
import { Problem, valid } from './http/problem.ts';
import { writeAndWait } from './http/write.ts';

const BATCH = 1000;
/** Keeps proxies from closing a quiet stream, and makes up for a notification that was lost. */
const HEARTBEAT_MS = 30_000;

const place = z
  .string()
  .regex(/^\d{1,15}$/, 'must be the id of an event')
  .transform(Number)
  .optional();
const streamInput = z.strictObject({ 'Last-Event-ID': place, after: place, kind: kindList.optional() });

/** The events that follow `after`, up to a batch, with the new place and whether there is more. */
async function readBatch(
  agent: Agent,
  after: number,
  kind?: EntryKind[],
): Promise<{ text: string; through: number; more: boolean }> {
  const { first, last } = await selectChainExtent(agent.db);
  // After a restore from a backup, a client may be ahead of the chain.
  const from = Math.min(Math.max(after, first - 1), last);
  const through = Math.min(from + BATCH, last);
  const entries = through > from ? await selectEntriesBetween(agent.db, { after: from, through, kind }) : [];
  const events = entries.map((entry) => `id: ${entry.seq}\ndata: ${JSON.stringify(entry)}\n\n`);
  const gap =
    from === after ? '' : `event: gap\ndata: ${JSON.stringify({ asked: after, resumedAfter: from })}\n\n`;
  // An id with no data raises no event, but moves the place that a browser resumes from.
  const bookmark = entries.at(-1)?.seq === through ? '' : `id: ${through}\n\n`;
  return { text: gap + events.join('') + bookmark, through, more: through < last };
}

/** An event's id is its entry's place in the chain, which has no gaps and is committed in order. */
export function activityStream(agent: Agent): RequestHandler {
  const watch = new ChainWatch(agent.directDatabaseUrl, agent.log);
  const open = new Set<Response>();
  agent.closing.addEventListener('abort', () => {
    for (const response of open) response.destroy();
  });

  async function follow(
    request: Request,
    response: Response,
    start: number,
    kind?: EntryKind[],
  ): Promise<void> {
    let woken = Promise.withResolvers<void>();
    const wake = (): void => woken.resolve();
    const heartbeat = setInterval(wake, HEARTBEAT_MS);
    const unwatch = watch.subscribe(wake);
    open.add(response.on('close', wake));
    try {
      for (let after = start; !response.destroyed && !agent.closing.aborted;) {
        woken = Promise.withResolvers();
        const { text, through, more } = await readBatch(agent, after, kind);
        // Checked after the read, so that nothing from after the session's end is sent.
        if (!(await staffOfSession(agent, request))) break;
        await writeAndWait(response, text);
        after = through;
        if (!more) await woken.promise;
      }
    } catch (err) {
      if (!agent.closing.aborted)
        agent.log.warn({ err }, 'An activity stream was cut. Its client can resume.');
    } finally {
      clearInterval(heartbeat);
      unwatch();
      open.delete(response);
      response.end();
    }
  }

  return async (request, response) => {
    if (!(await staffOfSession(agent, request)))
      throw new Problem(
        401,
        'The activity stream needs a console session. POST /admin/api/session makes one.',
      );
    const input = valid(streamInput, {
      ...request.query,
      'Last-Event-ID': request.get('last-event-id') || undefined,
    });
    const start = input['Last-Event-ID'] ?? input.after ?? (await selectChainExtent(agent.db)).last;
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'x-accel-buffering': 'no',
      connection: 'close',
    });
    response.write(`retry: 2000\nid: ${start}\n\n`);
    await follow(request, response, start, input.kind);
  };
}
