import type { Line } from '../model/product.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

declare module './database.ts' {
  interface Tables {
    proposals: {
      id: string;
      advertiser_id: string;
      lines: Json<Line[]>;
      expires_at: Date;
      media_buy_id: string | null;
    };
  }
}

export interface Commitment {
  id: string;
  lines: Line[];
  expiresAt: Date;
  mediaBuyId?: string | null;
}

export const selectCommitment = (
  db: Database,
  advertiserId: string,
  id: string,
): Promise<Commitment | undefined> =>
  db
    .selectFrom('proposals')
    .select(['id', 'lines', 'expires_at as expiresAt', 'media_buy_id as mediaBuyId'])
    .where('id', '=', id)
    .where('advertiser_id', '=', advertiserId)
    .executeTakeFirst();

/** False when the proposal was finalised already. */
export async function insertCommitment(
  db: Database,
  advertiserId: string,
  { id, lines, expiresAt }: Commitment,
): Promise<boolean> {
  const inserted = await db
    .insertInto('proposals')
    .values({ id, advertiser_id: advertiserId, lines: json(lines), expires_at: expiresAt })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  return inserted !== undefined;
}

/** False when another buy has it. */
export async function bindCommitment(
  db: Database,
  advertiserId: string,
  id: string,
  mediaBuyId: string,
): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('proposals')
    .set({ media_buy_id: mediaBuyId })
    .where('id', '=', id)
    .where('advertiser_id', '=', advertiserId)
    .where((where) => where.or([where('media_buy_id', 'is', null), where('media_buy_id', '=', mediaBuyId)]))
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

export async function unbindCommitment(db: Database, mediaBuyId: string): Promise<void> {
  await db
    .updateTable('proposals')
    .set({ media_buy_id: null })
    .where('media_buy_id', '=', mediaBuyId)
    .execute();
}

export async function selectProposalOwner(db: Database, id: string): Promise<string | undefined> {
  const row = await db
    .selectFrom('proposals')
    .select('advertiser_id')
    .where('id', '=', id)
    .executeTakeFirst();
  return row?.advertiser_id;
}
