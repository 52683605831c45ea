import { sql } from 'kysely';
import { json } from '../../store/database.ts';
import type { Database, Json, Transaction } from '../../store/database.ts';
import { takeTurn } from '../../store/lock.ts';

type Fixture = Record<string, unknown>;

declare module '../../store/database.ts' {
  interface Tables {
    seeded_products: {
      advertiser_id: string;
      id: string;
      fixture: Json<Fixture>;
      pricing: Json<Fixture[]>;
      turn: number;
    };
  }
}

export interface Seed {
  id: string;
  fixture: Fixture;
  /** Pricing options that were seeded one by one. */
  pricing: Fixture[];
  turn: number;
}

export const selectSeedsSince = (db: Database, advertiserId: string, turn: number): Promise<Seed[]> =>
  db
    .selectFrom('seeded_products')
    .select(['id', 'fixture', 'pricing', 'turn'])
    .where('advertiser_id', '=', advertiserId)
    .where('turn', '>', turn)
    .execute();

/** All of the advertiser's, holding off its other seed calls until the transaction ends. */
export async function lockSeeds(tx: Transaction, advertiserId: string): Promise<Seed[]> {
  await takeTurn(tx, `seeds:${advertiserId}`);
  return selectSeedsSince(tx, advertiserId, 0);
}

export async function saveSeed(tx: Transaction, advertiserId: string, seed: Seed): Promise<void> {
  const { id, turn } = seed;
  await tx
    .insertInto('seeded_products')
    .values({
      advertiser_id: advertiserId,
      id,
      turn,
      fixture: json(seed.fixture),
      pricing: json(seed.pricing),
    })
    .onConflict((conflict) =>
      conflict.columns(['advertiser_id', 'id']).doUpdateSet({ turn, pricing: sql`excluded.pricing` }),
    )
    .execute();
}
