import type { AccountRecord } from '../../model/account.ts';
import { AdcpError } from '../../model/errors.ts';
import { needingProof, provesControl } from '../../sales/accounts/notifications.ts';
import { blankAccount, missingAccount, ownRef } from '../../sales/accounts/resolve.ts';
import type { NaturalKey } from '../../sales/accounts/resolve.ts';
import { selectAccount } from '../../store/accounts.ts';
import type { Database } from '../../store/database.ts';
import type { Call } from '../tool.ts';
import { applyEntry, refOf } from './account-entry.ts';
import type { AccountEntry } from './account-entry.ts';

interface Step {
  before: AccountRecord;
  after: AccountRecord | AdcpError;
}

const MOST_CHALLENGES = 32;

/** What an entry of sync_accounts would do. Writes nothing. */
export async function planEntry(call: Call, db: Database, entry: AccountEntry, index: number): Promise<Step> {
  const { advertiser } = call.buyer;
  const ref = refOf(entry);
  const stored = await selectAccount(db, advertiser.id, ownRef(advertiser, ref));
  // An entry's answer must name a brand, and an unknown id has none, so it fails the call.
  if (!stored && 'account_id' in ref)
    throw await missingAccount(
      call.agent,
      db,
      advertiser,
      ref.account_id,
      `accounts[${index}].account.account_id`,
    );
  const before = stored ?? blankAccount(advertiser, ref as NaturalKey);
  try {
    if (!stored && entry.account)
      throw new AdcpError(
        'UNSUPPORTED_PROVISIONING',
        'To open an account, send brand, operator and billing.',
        { field: 'account' },
      );
    return { before, after: applyEntry(call, entry, before) };
  } catch (error) {
    if (error instanceof AdcpError) return { before, after: error };
    throw error;
  }
}

/** Challenges new endpoints, before any transaction. Returns the refusal of each entry with one that failed. */
export async function challengeEndpoints(
  call: Call,
  entries: AccountEntry[],
): Promise<Map<number, AdcpError>> {
  const proofs: { index: number; at: number; account: AccountRecord }[] = [];
  for (const [index, entry] of entries.entries()) {
    if (!entry.notification_configs) continue;
    const { before, after: account } = await planEntry(call, call.agent.db, entry, index);
    if (account instanceof AdcpError) continue;
    proofs.push(
      ...needingProof(account.subscribers, before.subscribers).map((at) => ({ index, at, account })),
    );
  }
  if (proofs.length > MOST_CHALLENGES)
    throw new AdcpError('INVALID_REQUEST', `One call can activate at most ${MOST_CHALLENGES} subscribers.`, {
      field: 'accounts',
    });
  const refusals = new Map<number, AdcpError>();
  await Promise.all(
    proofs.map(async ({ index, at, account }) => {
      if (await provesControl(call.agent, account.id, account.subscribers[at]!)) return;
      const field = `accounts[${index}].notification_configs[${at}].url`;
      refusals.set(
        index,
        new AdcpError('VALIDATION_ERROR', 'The endpoint did not echo the webhook challenge.', { field }),
      );
    }),
  );
  return refusals;
}
