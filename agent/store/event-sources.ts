import { sql } from 'kysely';
import type { ConversionEvent, EventSource, Owner } from '../model/audience.ts';
import { json } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';

declare module './database.ts' {
  interface Tables {
    event_sources: {
      advertiser_id: string;
      id: string;
      account_id: string;
      sandbox: boolean;
      details: Json<EventSource['details']>;
    };
  }
}

const sourcesOf = (db: Database, advertiserId: string) =>
  db
    .selectFrom('event_sources')
    .select(['id', 'advertiser_id as advertiserId', 'account_id as accountId', 'sandbox', 'details'])
    .where('advertiser_id', '=', advertiserId)
    .orderBy('id');

export const selectEventSources = (
  db: Database,
  { advertiserId, accountId }: Owner,
): Promise<EventSource[]> => sourcesOf(db, advertiserId).where('account_id', '=', accountId).execute();

/** In any of the advertiser's accounts. */
export const selectEventSourcesById = (
  db: Database,
  advertiserId: string,
  ids: string[],
): Promise<EventSource[]> =>
  sourcesOf(db, advertiserId)
    .where(sql<boolean>`id = ANY (${ids})`)
    .execute();

export async function saveEventSource(
  tx: Transaction,
  { advertiserId, accountId, id, sandbox, details }: EventSource,
): Promise<void> {
  await tx
    .insertInto('event_sources')
    .values({ advertiser_id: advertiserId, account_id: accountId, id, sandbox, details: json(details) })
    .onConflict((conflict) =>
      conflict.columns(['advertiser_id', 'id', 'account_id']).doUpdateSet({ details: json(details) }),
    )
    .execute();
}

export async function deleteEventSource(
  tx: Transaction,
  { advertiserId, accountId, id }: EventSource,
): Promise<void> {
  await tx
    .deleteFrom('event_sources')
    .where('advertiser_id', '=', advertiserId)
    .where('id', '=', id)
    .where('account_id', '=', accountId)
    .execute();
}

/** Returns how many were new. What identifies a person is not kept. */
export async function insertEvents(
  tx: Transaction,
  source: EventSource,
  events: ConversionEvent[],
): Promise<number> {
  const anonymous = events.map(({ user_match: _, ...event }) => event);
  const { numAffectedRows } = await sql`
    INSERT INTO conversion_events (advertiser_id, account_id, source_id, event_type, event_id, event)
    SELECT ${source.advertiserId}, ${source.accountId}, ${source.id}, event ->> 'event_type', event ->> 'event_id', event
    FROM jsonb_array_elements(${json(anonymous)}) AS event
    ORDER BY 4, 5
    ON CONFLICT DO NOTHING`.execute(tx);
  return Number(numAffectedRows);
}

/** Returns how many went. */
export async function deleteEvents(db: Database, before: Date, limit: number): Promise<number> {
  const { numAffectedRows } = await sql`
    DELETE FROM conversion_events
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM conversion_events WHERE received_at < ${before} LIMIT ${limit}))`.execute(
    db,
  );
  return Number(numAffectedRows);
}
