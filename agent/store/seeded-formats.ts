import { json } from './database.ts';
import type { Database, Json } from './database.ts';

type Fixture = Record<string, unknown>;

declare module './database.ts' {
  interface Tables {
    seeded_formats: { advertiser_id: string; account_id: string; id: string; fixture: Json<Fixture> };
  }
}

export interface FormatOwner {
  advertiserId: string;
  accountId?: string;
}

export function selectSeededFormats(
  db: Database,
  { advertiserId, accountId = '' }: FormatOwner,
): Promise<{ id: string; fixture: Fixture }[]> {
  return db
    .selectFrom('seeded_formats')
    .select(['id', 'fixture'])
    .where((where) => where.and({ advertiser_id: advertiserId, account_id: accountId }))
    .orderBy('id')
    .execute();
}

/** Leaves a format that is already there as it is. */
export async function insertSeededFormat(
  db: Database,
  { advertiserId, accountId = '' }: FormatOwner,
  id: string,
  fixture: Fixture,
): Promise<void> {
  await db
    .insertInto('seeded_formats')
    .values({ advertiser_id: advertiserId, account_id: accountId, id, fixture: json(fixture) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
