import type { Agent } from '../../agent.ts';
import type { Job } from '../../jobs/job.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { AdBuy, BookedBuy } from '../../model/ad-server/records.ts';
import type { HistoryEntry, MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { wasAnnounced } from '../../store/tasks.ts';
import { toAdBuy } from '../buys/ad-buy.ts';
import type { AdServerOfBuy } from '../buys/ad-buy.ts';
import type { Change } from '../buys/change.ts';

/** One try at a change. */
export interface Attempt {
  agent: Agent;
  job: Job<Change>;
  /** Aborted with the job's, and when a stop is to go first. */
  signal: AbortSignal;
  adServer: AdServerOfBuy;
  change: Change;
  /** The buy before the change, as PostgreSQL holds it. */
  stored: MediaBuy;
  /** The same, as the clock had moved it by the time of the change. */
  was: MediaBuy;
  clockSteps: HistoryEntry[];
  /** What may have reached the ad server, in this attempt or an earlier one. */
  attempted?: AdBuy;
  /** What the changes that this one overtook may have sent. */
  overtaken: AdBuy[];
  /** A change that was asked for earlier has yet to be made. */
  outOfTurn?: boolean;
  /** The buyer is known to have been given the task's id. */
  announced?: boolean;
}

/** What the ad server held before the change. Nothing for a new buy. */
export const heldBefore = ({ agent, change, was }: Attempt): BookedBuy | undefined =>
  change.blank ? undefined : toAdBuy(agent, was);

/** Whether trying again cannot help. */
export const isRefusal = (error: unknown): error is Error =>
  (error instanceof AdcpError && error.wire.recovery !== 'transient') ||
  (isAdapterError(error) && error.kind === 'permanent');

/** Commits an outcome together with the end of the job, so that a replica which lost its lease writes nothing. */
export async function conclude(
  attempt: Attempt,
  write: (tx: Transaction) => Promise<unknown>,
): Promise<void> {
  try {
    await transaction(attempt.agent.db, async (tx) => {
      await attempt.job.finish(tx);
      await write(tx);
    });
  } catch (error) {
    if (attempt.announced || !wasAnnounced(error)) throw error;
    attempt.announced = true;
    await conclude(attempt, write);
  }
}
