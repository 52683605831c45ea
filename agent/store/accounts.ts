import { sql } from 'kysely';
import type { Selectable } from 'kysely';
import type {
  Account,
  AccountRecord,
  AccountRef,
  AccountTerms,
  GovernanceAgent,
  Subscriber,
} from '../model/account.ts';
import { PREPARED } from './connection.ts';
import { json } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';
import { takeTurn } from './lock.ts';

interface AccountTable {
  advertiser_id: string;
  id: string;
  brand_domain: string;
  brand_id: string;
  operator: string;
  sandbox: boolean;
  status: Account['status'];
  synced: boolean;
  terms: Json<AccountTerms>;
  subscribers: Json<Subscriber[]>;
  governance_agents: Json<GovernanceAgent[]>;
}

declare module './database.ts' {
  interface Tables {
    accounts: AccountTable;
  }
}

const toRecord = (row: Selectable<AccountTable>): AccountRecord => ({
  id: row.id,
  advertiserId: row.advertiser_id,
  brand: row.brand_id ? { domain: row.brand_domain, brand_id: row.brand_id } : { domain: row.brand_domain },
  operator: row.operator,
  sandbox: row.sandbox,
  status: row.status,
  synced: row.synced,
  terms: row.terms,
  subscribers: row.subscribers,
  governanceAgents: row.governance_agents,
});

const toRow = (account: AccountRecord) => ({
  advertiser_id: account.advertiserId,
  id: account.id,
  brand_domain: account.brand.domain,
  brand_id: account.brand.brand_id ?? '',
  operator: account.operator,
  sandbox: account.sandbox,
  status: account.status,
  synced: account.synced,
  terms: json(account.terms),
  subscribers: json(account.subscribers),
  governance_agents: json(account.governanceAgents),
});

export interface AccountFilter {
  ref?: AccountRef;
  ids?: string[];
  status?: Account['status'];
  sandbox?: boolean;
  after?: string;
  limit?: number;
}

const COLUMNS = [
  'advertiser_id',
  'id',
  'brand_domain',
  'brand_id',
  'operator',
  'sandbox',
  'status',
  'synced',
  'terms',
  'subscribers',
  'governance_agents',
] as const;

export async function selectAccounts(
  db: Database,
  advertiserId: string,
  filter: AccountFilter,
): Promise<AccountRecord[]> {
  const { ref, ids, status, sandbox, after, limit } = filter;
  let query = db.selectFrom('accounts').select(COLUMNS).where('advertiser_id', '=', advertiserId);
  if (ref && 'account_id' in ref) query = query.where('id', '=', ref.account_id);
  else if (ref)
    query = query
      .where('brand_domain', '=', ref.brand.domain)
      .where('brand_id', '=', ref.brand.brand_id ?? '')
      .where('operator', '=', ref.operator)
      .where('sandbox', '=', ref.sandbox === true);
  if (ids) query = query.where(sql<boolean>`id = ANY (${ids})`);
  if (status) query = query.where('status', '=', status);
  if (sandbox !== undefined) query = query.where('sandbox', '=', sandbox);
  if (after) query = query.where('id', '>', after);
  if (limit) query = query.orderBy('id').limit(limit);
  return (await (ref ? query.modifyEnd(PREPARED) : query).execute()).map(toRecord);
}

export const selectAccount = async (
  db: Database,
  advertiserId: string,
  ref: AccountRef,
): Promise<AccountRecord | undefined> => (await selectAccounts(db, advertiserId, { ref }))[0];

export async function accountExists(db: Database, id: string): Promise<boolean> {
  return (await db.selectFrom('accounts').select('id').where('id', '=', id).limit(1).execute()).length > 0;
}

/** Call it before reading accounts in order to change them. */
export const lockAccounts = (tx: Transaction, advertiserId: string): Promise<void> =>
  takeTurn(tx, `accounts:${advertiserId}`);

/** False when it is there already. */
export async function insertAccount(db: Database, account: AccountRecord): Promise<boolean> {
  const inserted = await db
    .insertInto('accounts')
    .values(toRow(account))
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .execute();
  return inserted.length > 0;
}

export async function saveAccount(tx: Transaction, account: AccountRecord): Promise<void> {
  const row = toRow(account);
  await tx
    .insertInto('accounts')
    .values(row)
    .onConflict((conflict) => conflict.columns(['advertiser_id', 'id']).doUpdateSet(row))
    .execute();
}
