import { insertAccount, selectAccount } from '../../agent/import.ts';
import type { AccountRecord } from '../../agent/import.ts';
import { countStored } from './loading.ts';
import type { Loading } from './loading.ts';
import { usableId } from './names.ts';
import { isSet } from './report.ts';

/** The id of the account that now holds an advertiser's live buys of a Prebid account. */
export type AccountLookup = (advertiserId: string, accountId: string | undefined) => string | undefined;

/** Prebid shares an account among principals. Here each has its own, under the same id. */
export async function loadAccounts(loading: Loading): Promise<AccountLookup> {
  const { source, plan, report, db } = loading;
  const grants = Map.groupBy(await source.all('agent_account_access'), ({ account_id }) => account_id);
  const live = new Map<string, string>();
  for (const row of await source.all('accounts')) {
    const { account_id: id, status, operator, brand: { domain, brand_id } = {}, sandbox = false } = row;
    const principals = [row, ...(grants.get(id) ?? [])].flatMap(({ principal_id }) => principal_id ?? []);
    const owners = [...new Set(principals.map(usableId))].filter((owner) => plan.advertiserIds.has(owner));
    if (!domain || !operator || owners.length === 0) {
      report.leave(
        `account ${id}`,
        owners.length === 0 ? 'no principal may use it' : 'it lacks a brand or an operator',
      );
      continue;
    }
    if (isSet(row.governance_agents))
      report.leave(`governance agents of account ${id}`, 'the buyer must sync them again');
    for (const advertiserId of owners) {
      const key = { brand: brand_id ? { domain, brand_id } : { domain }, operator, sandbox };
      const terms = { name: row.name, billing: row.billing, paymentTerms: row.payment_terms };
      const account: AccountRecord = {
        ...key,
        id,
        advertiserId,
        status,
        terms,
        synced: true,
        subscribers: [],
        governanceAgents: [],
      };
      countStored(loading, 'accounts', 1, Number(db && (await insertAccount(db, account))));
      const held = (db && (await selectAccount(db, advertiserId, key))) ?? account;
      if (held.id !== id)
        report.leave(`account ${id}`, `${held.id} has the same brand and operator, and takes its buys`);
      if (!sandbox) live.set(`${advertiserId} ${id}`, held.id);
    }
  }
  return (advertiserId, accountId) => live.get(`${advertiserId} ${accountId}`);
}
