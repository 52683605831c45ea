import type { Agent } from '../../agent.ts';
import type { Creative } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import type { Database, Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import {
  selectLeftCreatives,
  selectWaitingCreatives,
  takeWaitingCreatives,
} from '../../store/waiting-creatives.ts';
import type { WaitingCreatives } from '../../store/waiting-creatives.ts';
import { assertSameAccount, revise } from '../creatives/revision.ts';
import { saveCreatives } from './save.ts';

/** Those that have not been synced, or judged by a person, since they were sent. */
async function stillNewest(
  db: Database,
  { creatives, sentAt }: WaitingCreatives,
): Promise<{ sent: Creative; stored?: Creative }[]> {
  const library = await findCreatives(
    db,
    creatives[0]!,
    creatives.map(({ id }) => id),
  );
  return creatives
    .map((sent) => ({ sent, stored: library.get(sent.id) }))
    .filter(({ stored }) => !stored || Date.parse(stored.updatedAt) <= sentAt.getTime());
}

/** A request's inline creatives, as the library will hold them if it succeeds. */
export async function inlineCreativesOf(agent: Agent, taskId: string): Promise<Creative[]> {
  const waiting = await selectWaitingCreatives(agent.db, taskId);
  return (waiting ? await stillNewest(agent.db, waiting) : []).map(({ sent, stored }) => {
    assertSameAccount(stored, sent.accountId, 'creative_id');
    return revise(agent, stored, sent);
  });
}

/** Called in the transaction in which the request succeeds. */
export async function keepInlineCreatives(agent: Agent, tx: Transaction, taskId: string): Promise<void> {
  const waiting = await takeWaitingCreatives(tx, taskId);
  if (!waiting) return;
  await lockCreativeUse(tx, waiting.creatives[0]!, 'library');
  await saveCreatives(
    agent,
    tx,
    waiting.principal,
    (await stillNewest(tx, waiting)).map(({ sent }) => sent),
  );
}

/** During a rollout, release 0.1 may finish a request without knowing of its creatives. */
export async function settleLeftCreatives(agent: Agent): Promise<void> {
  for (const { taskId, succeeded } of await selectLeftCreatives(agent.db, 100))
    await transaction<unknown>(agent.db, (tx) =>
      succeeded ? keepInlineCreatives(agent, tx, taskId) : takeWaitingCreatives(tx, taskId),
    ).catch(async (error: unknown) => {
      if (!(error instanceof AdcpError)) throw error;
      await transaction(agent.db, (tx) => takeWaitingCreatives(tx, taskId));
    });
}
