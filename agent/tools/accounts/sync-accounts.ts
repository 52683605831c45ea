import type { AccountRecord } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { sameJson } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { describeAccount } from '../../sales/accounts/describe.ts';
import { needingProof } from '../../sales/accounts/notifications.ts';
import { auditDetailsOf } from '../../sales/accounts/resolve.ts';
import { lockAccounts, saveAccount, selectAccounts } from '../../store/accounts.ts';
import type { Transaction } from '../../store/database.ts';
import type { Call, Tool } from '../tool.ts';
import type { AccountEntry } from './account-entry.ts';
import { challengeEndpoints, planEntry } from './account-plan.ts';

interface Request {
  accounts: AccountEntry[];
  delete_missing?: boolean;
  dry_run?: boolean;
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
    const unproven = dryRun ? undefined : await challengeEndpoints(call, entries);
    return call.commit(async (tx) => {
      await lockAccounts(tx, call.buyer.advertiser.id);
      const [accounts, named] = [[] as Body[], new Set<string>()];
      for (const [index, entry] of entries.entries()) {
        const { before, after: planned } = await planEntry(call, tx, entry, index);
        const after = unproven?.get(index) ?? planned;
        named.add(before.id);
        if (after instanceof AdcpError) {
          accounts.push({
            brand: before.brand,
            operator: before.operator,
            action: 'failed',
            // AdCP's word for the request. An account that exists keeps its own status.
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
