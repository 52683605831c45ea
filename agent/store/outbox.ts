import { sql } from 'kysely';
import type { ColumnType, Generated, RawBuilder } from 'kysely';
import { redactUrl } from '../model/message.ts';
import type { Attempt, Channel, Delivery, DeliveryState, Message } from '../model/message.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

interface OutboxTable {
  id: string;
  channel: Channel;
  kind: string;
  lane: string;
  advertiser_id: string | null;
  media_buy_id: string | null;
  url: string | null;
  credentials: Json<NonNullable<Message['credentials']> | null>;
  body: string;
  activity: Json<Record<string, unknown> | null>;
  state: Generated<DeliveryState>;
  attempts: ColumnType<Attempt[], never, RawBuilder<unknown>>;
  created_at: Generated<Date>;
  queued_at: Generated<Date>;
}

declare module './database.ts' {
  interface Tables {
    outbox: OutboxTable;
  }
}

export type Sendable = Pick<Message, 'url' | 'credentials' | 'body'>;

export async function insertMessage(db: Database, id: string, message: Message): Promise<void> {
  const { advertiserId, mediaBuyId, credentials, activity, ...plain } = message;
  await db
    .insertInto('outbox')
    .values({
      ...plain,
      id,
      advertiser_id: advertiserId,
      media_buy_id: mediaBuyId,
      credentials: json(credentials),
      activity: json(activity),
    })
    .execute();
}

export async function selectPendingMessage(db: Database, id: string): Promise<Sendable | undefined> {
  const row = await db
    .selectFrom('outbox')
    .select(['url', 'credentials', 'body'])
    .where((where) => where.and({ id, state: 'pending' }))
    .executeTakeFirst();
  return row && { url: row.url ?? undefined, credentials: row.credentials ?? undefined, body: row.body };
}

export async function recordAttempt(
  db: Database,
  id: string,
  attempt: Attempt,
  state: DeliveryState,
): Promise<void> {
  const forgotten = state === 'delivered' ? { credentials: null, body: '' } : {};
  await db
    .updateTable('outbox')
    .set({ state, attempts: sql`attempts || ${json([attempt])}`, ...forgotten })
    .where('id', '=', id)
    .execute();
}

/** Of two callers at once, one gets the message and the other gets nothing. */
export function reviveMessage(
  db: Database,
  id: string,
): Promise<Pick<Message, 'channel' | 'lane'> | undefined> {
  return db
    .updateTable('outbox')
    .set({ state: 'pending', queued_at: sql`now()` })
    .where((where) => where.and({ id, state: 'dead' }))
    .returning(['channel', 'lane'])
    .executeTakeFirst();
}

export interface DeliveryFilter {
  state?: DeliveryState;
  channel?: Channel;
  kind?: string;
  mediaBuyId?: string;
  /** The last id of the previous page. */
  before?: string;
}

/** Newest first. */
export async function selectDeliveries(
  db: Database,
  filter: DeliveryFilter,
  limit: number,
): Promise<Delivery[]> {
  const { state, channel, kind, mediaBuyId, before } = filter;
  let query = db
    .selectFrom('outbox')
    .select([
      'id',
      'channel',
      'kind',
      'advertiser_id',
      'media_buy_id',
      'url',
      'activity',
      'state',
      'attempts',
      'created_at',
    ])
    .where((where) => where.and({ state, channel, kind, media_buy_id: mediaBuyId }));
  if (before) query = query.where('id', '<', before);
  const rows = await query.orderBy('id', 'desc').limit(limit).execute();
  return rows.map(({ advertiser_id, media_buy_id, url, activity, created_at, ...row }) => ({
    ...row,
    advertiserId: advertiser_id ?? undefined,
    mediaBuyId: media_buy_id ?? undefined,
    url: url ? redactUrl(url) : undefined,
    activity: activity ?? undefined,
    createdAt: created_at.toISOString(),
  }));
}

export function countUndelivered(
  db: Database,
): Promise<{ channel: Channel; state: DeliveryState; count: number; oldestSeconds: number }[]> {
  return db
    .selectFrom('outbox')
    .select([
      'channel',
      'state',
      sql<number>`count(*)::int`.as('count'),
      sql<number>`extract(epoch FROM now() - min(queued_at))::float`.as('oldestSeconds'),
    ])
    .where('state', 'in', ['pending', 'dead'])
    .groupBy(['channel', 'state'])
    .execute();
}

/** Returns how many went. */
export async function deleteSettledMessages(db: Database, before: Date, limit: number): Promise<number> {
  const { numAffectedRows } = await sql`
    DELETE FROM outbox WHERE id IN (
      SELECT id FROM outbox WHERE state <> 'pending' AND queued_at < ${before} LIMIT ${limit})`.execute(db);
  return Number(numAffectedRows);
}
