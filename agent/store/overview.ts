import { sql } from 'kysely';
import { SIMULATOR } from '../model/buy.ts';
import { money } from '../model/money.ts';
import type { Money } from '../model/money.ts';
import type { Database } from './database.ts';

/** Sandbox buys are in none of these figures: no money moves. */
const RUNNING = sql`NOT sandbox AND status IN ('pending_creatives', 'pending_start', 'active', 'paused') AND end_time > now()`;

/** The buys that have not finished, by currency, with the most used first. */
export async function selectOpenBudgets(db: Database): Promise<{ buys: number; budget: Money }[]> {
  const { rows } = await sql<{ currency: string; buys: number; amount: string }>`
    SELECT currency, count(*)::int AS buys, sum(total_budget) AS amount
    FROM media_buys WHERE ${RUNNING} GROUP BY currency ORDER BY buys DESC, currency`.execute(db);
  return rows.map(({ currency, buys, amount }) => ({ buys, budget: money(amount, currency) }));
}

export interface DayTotal {
  day: string;
  spend: Money;
  impressions: number;
}

/** One for each day and currency that has any delivery. */
export async function selectDailySpend(
  db: Database,
  from: string,
  withSimulated: boolean,
): Promise<DayTotal[]> {
  const { rows } = await sql<{ day: string; currency: string; amount: string; impressions: number }>`
    SELECT to_char(day, 'YYYY-MM-DD') AS day, delivery.currency, sum(spend) AS amount, sum(impressions)::float8 AS impressions
    FROM delivery JOIN media_buys ON id = media_buy_id
    WHERE day >= ${from} AND NOT sandbox AND (${withSimulated} OR document ->> 'adapter' <> ${SIMULATOR})
    GROUP BY delivery.day, delivery.currency`.execute(db);
  return rows.map(({ day, currency, amount, impressions }) => ({
    day,
    impressions,
    spend: money(amount, currency),
  }));
}

export async function selectLargestActiveIds(
  db: Database,
  currency: string,
  limit: number,
): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`
    SELECT id FROM media_buys WHERE ${RUNNING} AND status = 'active' AND currency = ${currency}
    ORDER BY total_budget DESC, id LIMIT ${limit}`.execute(db);
  return rows.map(({ id }) => id);
}

/** What each buy had spent when its delivery was last stored. A buy whose delivery never was is left out. */
export async function selectStoredSpend(
  db: Database,
  ids: string[],
): Promise<Map<string, { amount: string; readAt: Date }>> {
  const { rows } = await sql<{ id: string; amount: string; readAt: Date }>`
    SELECT media_buy_id AS id, read_at AS "readAt",
      (SELECT coalesce(sum(spend), 0) FROM delivery WHERE media_buy_id = reads.media_buy_id) AS amount
    FROM delivery_reads reads WHERE media_buy_id = ANY (${ids}) AND read_at IS NOT NULL`.execute(db);
  return new Map(rows.map(({ id, ...spent }) => [id, spent]));
}

export async function hasAnyBuy(db: Database): Promise<boolean> {
  return (await db.selectFrom('media_buys').select('id').limit(1).execute()).length > 0;
}
