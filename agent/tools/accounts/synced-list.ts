import type { Synced } from '../../model/audience.ts';
import { AdcpError } from '../../model/errors.ts';
import { invalid } from '../invalid.ts';
import type { Call } from '../tool.ts';

const MOST_PER_ACCOUNT = 1000;
const LONGEST_ID = 128;

/** The request schemas require an account. */
export const ownerOf = ({ buyer }: Call): Omit<Synced, 'id'> => ({
  advertiserId: buyer.advertiser.id,
  accountId: buyer.account!.id,
  sandbox: buyer.sandbox,
});

/** Refuses a list whose ids repeat or are too long, or that would take the account over its limit. */
export function checkIds(ids: string[], kept: Synced[], list: string, idField: string): void {
  const seen = new Set<string>();
  for (const [index, id] of ids.entries()) {
    const field = `${list}[${index}].${idField}`;
    const fault = seen.has(id)
      ? 'is used twice'
      : (id === '' || id.length > LONGEST_ID) && `must be 1 to ${LONGEST_ID} characters`;
    if (fault) throw invalid(field, fault);
    seen.add(id);
  }
  if (new Set([...seen, ...kept.map(({ id }) => id)]).size > MOST_PER_ACCOUNT)
    throw new AdcpError('INVALID_REQUEST', `An account holds at most ${MOST_PER_ACCOUNT} ${list}.`, {
      field: list,
    });
}
