import { sql } from 'kysely';
import type { Database } from './database.ts';

declare module './database.ts' {
  interface Tables {
    creative_previews: { token: string; advertiser_id: string; html: string; expires_at: Date };
  }
}

/** Stores pages, and returns how many bytes of unexpired ones the advertiser then has. */
export async function insertPreviews(
  db: Database,
  advertiserId: string,
  pages: { token: string; html: string }[],
  expiresAt: Date,
): Promise<number> {
  await db
    .insertInto('creative_previews')
    .values(pages.map((page) => ({ ...page, advertiser_id: advertiserId, expires_at: expiresAt })))
    .execute();
  const { bytes } = await db
    .selectFrom('creative_previews')
    .select(sql<number>`coalesce(sum(octet_length(html)), 0)::float`.as('bytes'))
    .where('advertiser_id', '=', advertiserId)
    .where('expires_at', '>', sql<Date>`now()`)
    .executeTakeFirstOrThrow();
  return bytes;
}

export async function selectPreview(db: Database, token: string): Promise<string | undefined> {
  const row = await db
    .selectFrom('creative_previews')
    .select('html')
    .where('token', '=', token)
    .where('expires_at', '>', sql<Date>`now()`)
    .executeTakeFirst();
  return row?.html;
}

export async function deleteExpiredPreviews(db: Database): Promise<void> {
  await db
    .deleteFrom('creative_previews')
    .where('expires_at', '<=', sql<Date>`now()`)
    .execute();
}
