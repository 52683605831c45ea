import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { MediaBuy } from '../model/buy.ts';
import type { Line } from '../model/product.ts';
import type { Database } from './database.ts';

export interface OpenRequest<Change> {
  change: Change;
  /** Whether it waits for approval. Otherwise it is queued, under way or handed off. */
  waiting: boolean;
}

export interface Business<Change> {
  buys: MediaBuy[];
  requests: OpenRequest<Change>[];
  proposals: { id: string; advertiserId: string; lines: Line[] }[];
}

const SOLD_PRODUCTS = sql`jsonb_path_query_array(document, '$.packages[*].product.offer.product_id')`;

/**
 * One statement, and so one snapshot: a request moves from job to approval to job to buy, each in a transaction, and
 * is seen in exactly one of them.
 */
async function selectBusiness<Change>(
  db: Database,
  jobKind: string,
  where: Record<'buy' | 'request' | 'proposal', RawBuilder<unknown>>,
): Promise<Business<Change>> {
  const { rows } = await sql<Business<Change>>`
    WITH requests AS (
      SELECT payload AS change, waiting, media_buys.id AS buy_id FROM (
        SELECT payload, false AS waiting FROM jobs WHERE kind = ${jobKind}
        UNION ALL
        SELECT payload, true FROM approvals WHERE status = 'waiting' AND kind IN ('mediaBuy', 'change')
      ) open LEFT JOIN media_buys ON media_buys.id = payload ->> 'buyId'
      WHERE NOT coalesce(sandbox, (payload #> '{blank,sandbox}')::boolean) AND ${where.request}
    )
    SELECT
      (SELECT coalesce(json_agg(document), '[]') FROM media_buys
        WHERE (NOT sandbox AND ${where.buy}) OR id = ANY (ARRAY(SELECT buy_id FROM requests))) AS buys,
      (SELECT coalesce(json_agg(requests), '[]') FROM requests) AS requests,
      (SELECT coalesce(json_agg(json_build_object('id', id, 'advertiserId', advertiser_id, 'lines', lines)), '[]')
        FROM proposals WHERE media_buy_id IS NULL AND ${where.proposal}) AS proposals`.execute(db);
  return rows[0]!;
}

/** The live buys that end after `since`, open requests and unexpired proposals that have any of these products. */
export function selectBusinessOn<Change>(
  db: Database,
  jobKind: string,
  productIds: string[],
  since: Date,
): Promise<Business<Change>> {
  return selectBusiness(db, jobKind, {
    buy: sql`${SOLD_PRODUCTS} ?| ${productIds} AND end_time > ${since}`,
    request: sql`(${SOLD_PRODUCTS} ?| ${productIds}
      OR jsonb_path_query_array(payload, '$.edit.newPackages[*].pkg.product.offer.product_id') ?| ${productIds})`,
    proposal: sql`expires_at > ${new Date()}
      AND jsonb_path_query_array(lines, '$[*] ? (exists(@.hold)).product.offer.product_id') ?| ${productIds}`,
  });
}

/** An advertiser's live buys and open requests in a currency. */
export function selectBusinessOf<Change>(
  db: Database,
  jobKind: string,
  { advertiserId, currency }: Pick<MediaBuy, 'advertiserId' | 'currency'>,
): Promise<Business<Change>> {
  return selectBusiness(db, jobKind, {
    buy: sql`advertiser_id = ${advertiserId} AND currency = ${currency}`,
    request: sql`coalesce(advertiser_id, payload #>> '{blank,advertiserId}') = ${advertiserId}
      AND coalesce(currency, payload #>> '{blank,currency}') = ${currency}`,
    proposal: sql`false`,
  });
}
