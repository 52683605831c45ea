import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { AdcpVersion } from '../../model/task.ts';
import { claimOf, ofOneRequest } from '../../model/traceable-ids.ts';
import { createAnswer, updateAnswer } from '../buys/views/answers.ts';

export const stoppedSince = (buyId: string): AdcpError =>
  new AdcpError(
    'IDEMPOTENCY_EXPIRED',
    `This idempotency_key was used on media buy ${buyId}, and what it booked has since been stopped. To book again, send a new key.`,
  );

/** Refuses a retry, one of whose packages is `asked`, when its key made any of `made` for another request. */
export function assertSameRequest(buyId: string, asked: string, made: string[]): void {
  if (made.some((id) => claimOf(id) === claimOf(asked) && !ofOneRequest(id, asked)))
    throw new AdcpError(
      'IDEMPOTENCY_CONFLICT',
      `This idempotency_key was used with a different request, on media buy ${buyId}. Send the same request, or a new key.`,
    );
}

/** The first answer is lost, so a retry is told of the buy as it is now. `added` is for an update. */
export function answerAgain(buy: MediaBuy, version?: AdcpVersion, added?: string[]): Record<string, unknown> {
  const affected = buy.packages.filter(({ id }) => added?.includes(id));
  return { ...(added ? updateAnswer(buy, affected, version) : createAnswer(buy, version)), replayed: true };
}
