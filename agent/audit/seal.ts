import type { Agent } from '../agent.ts';
import { queueSlackMessage } from '../outbox/index.ts';
import { sealAndCount, sealEntries } from '../store/audit.ts';
import { transaction } from '../store/database.ts';
import { slackMessageOf } from './slack.ts';

const BATCH = 500;

/** Slack's messages are queued here, in the transaction that takes each entry, so that no booking pays for them. */
function sealAndAnnounce(agent: Agent): Promise<number> {
  return transaction(agent.db, async (tx) => {
    const entries = await sealEntries(tx, BATCH);
    for (const entry of entries) {
      const message = slackMessageOf(agent.config, entry);
      if (message) await queueSlackMessage(agent, tx, message);
    }
    return entries.length;
  });
}

/** Moves the entries of committed changes, from any replica, into the chain. */
export async function sealPending(agent: Agent): Promise<void> {
  const sealBatch = (): Promise<number> =>
    agent.config.notifications.slack ? sealAndAnnounce(agent) : sealAndCount(agent.db, BATCH);
  while ((await sealBatch()) === BATCH && !agent.closing.aborted);
}
