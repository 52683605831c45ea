import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import pg from 'pg';
import { Pool } from 'undici';
import type { RunningAgent } from '../../agent/start.ts';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import { createLogger } from '../../telemetry/logger.ts';
import type { TenantChanges } from '../support/tenant.ts';
import { ADMIN_TOKEN, tokenOf } from '../support/tokens.ts';
import type { Clock } from './clock.ts';
import type { Sources } from './sources.ts';

/** So long that no job runs because real time has passed: each runs when a step makes it due. */
const TIMING = { answerWithinMs: 20_000, pollMs: 3_600_000, retryMs: 3_600_000, leaseMs: 3_600_000 };
const STUCK_MS = 120_000;
const signingKeys = [generateSigningKey()];

const JOBS = {
  name: 'jobs',
  text: `
    SELECT count(*) FILTER (WHERE lease IS NOT NULL)::int AS running,
      count(*) FILTER (WHERE lease IS NULL AND run_at <= now()
        AND NOT EXISTS (SELECT FROM jobs earlier WHERE earlier.lane = jobs.lane AND earlier.id < jobs.id))::int AS due,
      count(*) FILTER (WHERE unique_key IS DISTINCT FROM kind AND run_at > now() AND run_at < 'infinity')::int AS later,
      count(*) FILTER (WHERE unique_key IS DISTINCT FROM kind)::int AS open
    FROM jobs`,
};

export interface Reply {
  status: number;
  body: any;
}

/** An agent on a database that outlasts its restarts. SQL only ever says when its jobs run. */
export async function openSeller(sources: Sources, databaseUrl: string, clock: Clock) {
  const sql = new pg.Pool({ connectionString: databaseUrl, max: 1, idleTimeoutMillis: 0 });
  // The database is dropped as soon as the pool has let go, which can be before its socket has closed.
  sql.on('error', () => {});
  const write = (line: string) =>
    process.env.AVAILS_TEST_LOGS && !line.includes('"audit":') && process.stderr.write(line);
  const log = createLogger('warn', { write });
  let running: (RunningAgent & { http: Pool }) | undefined;
  let tenant: TenantChanges | undefined;
  let calls = 0;
  let jobs = { running: 0, due: 0, later: 0, open: 0 };

  const countJobs = async () => (jobs = (await sql.query(JOBS)).rows[0]);
  // No job has this id. Resuming it only wakes the worker.
  const wake = () => running!.agent.jobs.resume(running!.agent.db, '0', {});

  /** Until no job is running or due. */
  async function settle() {
    const began = performance.now();
    for (let waitMs = 2; ; waitMs = Math.min(waitMs * 1.5, 25)) {
      await countJobs();
      if (jobs.running + jobs.due === 0) return;
      if (performance.now() - began > STUCK_MS) throw new Error('The jobs never came to rest.');
      if (jobs.running === 0) await wake();
      await sleep(waitMs);
    }
  }

  async function makeDue(where: string, values: unknown[] = []) {
    calls++;
    await sql.query(`UPDATE jobs SET run_at = now() WHERE lease IS NULL AND ${where}`, values);
    await wake();
    await sleep(2);
    await settle();
  }

  const restRecurring = () =>
    sql.query("UPDATE jobs SET run_at = now() + interval '1 day' WHERE unique_key = kind AND lease IS NULL");

  async function exchange(token: string, method: string, path: string, body?: unknown): Promise<Reply> {
    calls++;
    const response = await running!.http.request({
      method,
      path,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      headersTimeout: STUCK_MS,
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.body.text();
    return { status: response.statusCode, body: text && JSON.parse(text) };
  }

  /** A caller whose change is held up waits out a deadline, which comes only if the clock is moved. */
  async function answered(call: Promise<Reply>): Promise<Reply> {
    const began = performance.now();
    for (let waitMs = 40; performance.now() - began < STUCK_MS;) {
      const reply = await Promise.race([call, sleep(waitMs, undefined, { ref: false })]);
      if (reply) return reply;
      await countJobs();
      if (jobs.running + jobs.due > 0 || jobs.open === 0) continue;
      clock.skip(TIMING.answerWithinMs);
      waitMs *= 2;
    }
    throw new Error('A call was never answered.');
  }

  async function stop() {
    await running?.http.close();
    await running?.stop();
    running = undefined;
  }

  return {
    settle,
    /** How often the agent has been given something to do. */
    calls: () => calls,
    /** Or restarts, if the configuration is another. */
    async start(changes: TenantChanges) {
      if (running && isDeepStrictEqual(changes, tenant)) return;
      await stop();
      tenant = changes;
      const config = sources.testConfig(changes);
      const credentials = {
        advertisers: config.advertisers.map(({ id }) => ({ advertiserId: id, hash: hashToken(tokenOf(id)) })),
        admin: [{ hash: hashToken(ADMIN_TOKEN) }],
        signingKeys,
      };
      const agent = await sources.startAgent({
        config,
        credentials: () => credentials,
        databaseUrl,
        log,
        host: '127.0.0.1',
        port: 0,
        internalPort: 0,
        timing: TIMING,
      });
      running = { ...agent, http: new Pool(agent.url) };
      // The worker schedules its recurring jobs before it first looks for any.
      await (agent.agent.jobs as { claiming?: Promise<void> }).claiming;
      await settle();
      await restRecurring();
    },
    /** Gives each job that waits to be tried again one more try. False when there is none. */
    async retry() {
      if (jobs.later === 0) return false;
      await makeDue("unique_key IS DISTINCT FROM kind AND run_at < 'infinity'");
      return true;
    },
    /** Runs recurring jobs, one after the other. */
    async sweep(...kinds: string[]) {
      for (const kind of kinds) await makeDue('unique_key = $1', [kind]);
      await restRecurring();
    },
    /** Whether, when last at rest, a job was waiting for a person or for another try. */
    isBusy: () => jobs.open > 0,
    tool: (token: string, name: string, request: object) => {
      const call = exchange(token, 'POST', `/api/v1/tools/${name}`, request);
      return /^(get|list)_/.test(name) ? call : answered(call);
    },
    admin(route: string, body?: unknown) {
      const [method, path] = route.split(' ') as [string, string];
      const call = exchange(ADMIN_TOKEN, method, `/admin/api${path}`, body);
      return method === 'GET' ? call : answered(call);
    },
    async [Symbol.asyncDispose]() {
      await stop();
      await sql.end();
    },
  };
}

export type Seller = Awaited<ReturnType<typeof openSeller>>;
