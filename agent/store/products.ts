import { sql } from 'kysely';
import type { Generated } from 'kysely';
import type { ProductSpec } from '../../crds/tenant/product.ts';
import { json, transaction } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';
import { takeTurn } from './lock.ts';

declare module './database.ts' {
  interface Tables {
    products: {
      id: string;
      spec: Json<ProductSpec>;
      archived: boolean;
      revision: number;
      updated_at: Generated<Date>;
    };
  }
}

export interface StoredProduct {
  spec: ProductSpec;
  archived: boolean;
  revision: number;
  updatedAt: Date;
}

const BATCH = 500;

const storedProducts = (db: Database) =>
  db.selectFrom('products').select(['spec', 'archived', 'revision', 'updated_at as updatedAt']);

export const selectProductsSince = (db: Database, revision: number): Promise<StoredProduct[]> =>
  storedProducts(db).where('revision', '>', revision).execute();

/** Holds off other writers until the transaction ends. */
export async function lockProduct(tx: Transaction, id: string): Promise<StoredProduct | undefined> {
  await takeTurn(tx, 'products');
  return storedProducts(tx).where('id', '=', id).executeTakeFirst();
}

/** Adds or replaces products by id, all or none. Running agents see them within a second. */
export async function saveProducts(db: Database, specs: ProductSpec[], archived = false): Promise<void> {
  if (!db.isTransaction) return transaction(db, (tx) => saveProducts(tx, specs, archived));
  // Writers queue, so that revisions become visible in order and no replica skips one.
  await takeTurn(db as Transaction, 'products');
  const { revision } = await db
    .selectFrom('products')
    .select(sql<number>`coalesce(max(revision), 0) + 1`.as('revision'))
    .executeTakeFirstOrThrow();
  for (let from = 0; from < specs.length; from += BATCH) {
    await db
      .insertInto('products')
      .values(
        specs
          .slice(from, from + BATCH)
          .map((spec) => ({ id: spec.id, spec: json(spec), archived, revision })),
      )
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet({ spec: sql`excluded.spec`, archived, revision, updated_at: sql`now()` }),
      )
      .execute();
  }
}
