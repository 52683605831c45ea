import { principalOf } from '../../audit/entry.ts';
import { AdcpError } from '../../errors.ts';
import type { AccountRecord } from '../../sales/accounts/account.ts';
import { describeAccount } from '../../sales/accounts/describe.ts';
import { needingProof, provesControl } from '../../sales/accounts/notifications.ts';
import { auditDetailsOf, blankAccount, missingAccount, ownRef } from '../../sales/accounts/resolve.ts';
import type { NaturalKey } from '../../sales/accounts/resolve.ts';
import { lockAccounts, saveAccount, selectAccount, selectAccounts } from '../../store/accounts.ts';
import type { Database, Transaction } from '../../store/database.ts';
import type { Body, Call, Tool } from '../tool.ts';
import { applyEntry, refOf } from './account-entry.ts';
import type { AccountEntry } from './account-entry.ts';
import { sameJson } from './same-json.ts';

interface Request {
  accounts: AccountEntry[];
  delete_missing?: boolean;
  dry_run?: boolean;
}

interface Step {
  before: AccountRecord;
  after: AccountRecord | AdcpError;
}

const MOST_CHALLENGES = 32;

async function plan(call: Call, db: Database, entry: AccountEntry, index: number): Promise<Step> {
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
async function challenge(call: Call, entries: AccountEntry[]): Promise<Map<number, AdcpError>> {
  const proofs: { index: number; at: number; account: AccountRecord }[] = [];
  for (const [index, entry] of entries.entries()) {
    if (!entry.notification_configs) continue;
    const { before, after: account } = await plan(call, call.agent.db, entry, index);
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

function warningsOf(
  entry: AccountEntry,
  before: AccountRecord,
  after: AccountRecord,
  dryRun: boolean,
): string[] | undefined {
  const unproven = dryRun ? needingProof(after.subscribers, before.subscribers) : [];
  const warnings = unproven.map((at) => `notification_configs[${at}].url would be challenged.`);
  if (entry.preferred_reporting_protocol)
    warnings.push('preferred_reporting_protocol has no effect: reports are not written to buckets.');
  return warnings.length > 0 ? warnings : undefined;
}

async function store(
  { agent, buyer }: Call,
  tx: Transaction,
  account: AccountRecord,
  verb: string,
): Promise<void> {
  await saveAccount(tx, account);
  await agent.audit.record(tx, {
    operation: `account.${verb}`,
    principal: principalOf(buyer.advertiser),
    details: auditDetailsOf(account),
  });
}

/** Only active ones: closing and reopening must not be a way out of a suspension. */
async function closeOthers(
  call: Call,
  tx: Transaction,
  named: Set<string>,
  dryRun: boolean,
): Promise<Body[]> {
  const active = await selectAccounts(tx, call.buyer.advertiser.id, { status: 'active' });
  const closed = active
    .filter(({ id, synced }) => synced && !named.has(id))
    .map((account): AccountRecord => ({
      ...account,
      status: 'closed',
      terms: { ...account.terms, closedByBuyer: true },
    }));
  if (!dryRun) for (const account of closed) await store(call, tx, account, 'closed');
  return closed.map((account) => ({ ...describeAccount(account), action: 'updated' }));
}

export const syncAccounts: Tool<Request> = {
  name: 'sync_accounts',
  description:
    'Opens or updates accounts, each a brand and the operator who buys for it, with billing and payment terms. ' +
    'Set sandbox: true for one that books nothing real. Optional: other tools also accept a brand and operator that were never synced.',
  writes: true,
  ignoresAccount: true,
  async run(call, { accounts: entries, delete_missing: closeRest, dry_run: dryRun = false }) {
    const unproven = dryRun ? undefined : await challenge(call, entries);
    return call.commit(async (tx) => {
      await lockAccounts(tx, call.buyer.advertiser.id);
      const [accounts, named] = [[] as Body[], new Set<string>()];
      for (const [index, entry] of entries.entries()) {
        const { before, after: planned } = await plan(call, tx, entry, index);
        const after = unproven?.get(index) ?? planned;
        named.add(before.id);
        if (after instanceof AdcpError) {
          accounts.push({
            brand: before.brand,
            operator: before.operator,
            action: 'failed',
            status: 'rejected',
            errors: [after.wire],
          });
          continue;
        }
        const action = !before.synced ? 'created' : sameJson(before, after) ? 'unchanged' : 'updated';
        if (!dryRun && action !== 'unchanged') await store(call, tx, after, action);
        accounts.push({
          ...describeAccount(after),
          action,
          warnings: warningsOf(entry, before, after, dryRun),
        });
      }
      if (closeRest) accounts.push(...(await closeOthers(call, tx, named, dryRun)));
      return { accounts, dry_run: dryRun || undefined };
    });
  },
};
