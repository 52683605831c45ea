import { sql } from 'kysely';
import type { Generated } from 'kysely';
import { json } from '../../store/database.ts';
import type { Database, Json } from '../../store/database.ts';

type Fixture = Record<string, unknown>;

declare module '../../store/database.ts' {
  interface Tables {
    seeded_formats: { advertiser_id: string; id: string; fixture: Json<Fixture>; seeded_at: Generated<Date> };
  }
}

export interface SeededFormat {
  id: string;
  fixture: Fixture;
  seededAt: Date;
}

export function selectSeededFormats(db: Database, advertiserId: string): Promise<SeededFormat[]> {
  return db
    .selectFrom('seeded_formats')
    .select(['id', 'fixture', 'seeded_at as seededAt'])
    .where('advertiser_id', '=', advertiserId)
    .orderBy('id')
    .execute();
}

/** Returns the fixture that is stored, which for a format that was there already is its first. */
export async function seedFormat(
  db: Database,
  advertiserId: string,
  id: string,
  fixture: Fixture,
): Promise<Fixture> {
  const row = await db
    .insertInto('seeded_formats')
    .values({ advertiser_id: advertiserId, id, fixture: json(fixture) })
    .onConflict((conflict) =>
      conflict.columns(['advertiser_id', 'id']).doUpdateSet({ seeded_at: sql`now()` }),
    )
    .returning('fixture')
    .executeTakeFirstOrThrow();
  return row.fixture;
}
