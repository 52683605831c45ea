import { sql } from 'kysely';
import type { Audience, Member, Owner } from '../model/audience.ts';
import { json } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';

declare module './database.ts' {
  interface Tables {
    audiences: {
      advertiser_id: string;
      id: string;
      account_id: string;
      sandbox: boolean;
      details: Json<Audience['details']>;
      size: number;
      status: Audience['status'];
      status_reason: string | null;
      status_since: Date;
      synced_at: Date;
    };
  }
}

const audiencesOf = (db: Database, advertiserId: string) =>
  db
    .selectFrom('audiences')
    .select([
      'id',
      'advertiser_id as advertiserId',
      'account_id as accountId',
      'sandbox',
      'details',
      'size',
      'status',
    ])
    .select(['status_reason as reason', 'status_since as since', 'synced_at as syncedAt'])
    .where('advertiser_id', '=', advertiserId)
    .orderBy('id');

export const selectAudiences = (db: Database, { advertiserId, accountId }: Owner): Promise<Audience[]> =>
  audiencesOf(db, advertiserId).where('account_id', '=', accountId).execute();

/** In any of the advertiser's accounts. */
export const selectAudiencesById = (db: Database, advertiserId: string, ids: string[]): Promise<Audience[]> =>
  audiencesOf(db, advertiserId)
    .where(sql<boolean>`id = ANY (${ids})`)
    .execute();

export async function saveAudience(tx: Transaction, audience: Audience): Promise<void> {
  const { id, sandbox, size, status, reason, since, syncedAt } = audience;
  const changing = {
    details: json(audience.details),
    size,
    status,
    status_reason: reason,
    status_since: since,
    synced_at: syncedAt,
  };
  await tx
    .insertInto('audiences')
    .values({
      advertiser_id: audience.advertiserId,
      account_id: audience.accountId,
      id,
      sandbox,
      ...changing,
    })
    .onConflict((conflict) => conflict.columns(['advertiser_id', 'id', 'account_id']).doUpdateSet(changing))
    .execute();
}

export async function deleteAudience(
  tx: Transaction,
  { advertiserId, accountId, id }: Audience,
): Promise<void> {
  await tx
    .deleteFrom('audiences')
    .where('advertiser_id', '=', advertiserId)
    .where('id', '=', id)
    .where('account_id', '=', accountId)
    .execute();
}

/** Keeps only digests: enough to count members and to tell a change. Returns the new size, and whether any changed. */
export async function changeMembers(
  tx: Transaction,
  { advertiserId, accountId, id }: Audience,
  add: Member[],
  remove: Member[],
): Promise<{ size: number; changed: boolean }> {
  const members = (list: Member[]) => sql`(
    SELECT sha256(convert_to(entry ->> 'external_id', 'UTF8')) AS member, sha256(convert_to(entry::text, 'UTF8')) AS digest
    FROM jsonb_array_elements(${json(list)}) AS entry) AS given`;
  const ofAudience = sql`advertiser_id = ${advertiserId} AND audience_id = ${id} AND account_id = ${accountId}`;
  const added = await sql`
    INSERT INTO audience_members (advertiser_id, audience_id, account_id, member, digest)
    SELECT DISTINCT ON (member) ${advertiserId}, ${id}, ${accountId}, member, digest FROM ${members(add)}
    ON CONFLICT (advertiser_id, audience_id, account_id, member) DO UPDATE SET digest = excluded.digest
    WHERE audience_members.digest <> excluded.digest`.execute(tx);
  const removed = await sql`
    DELETE FROM audience_members WHERE ${ofAudience} AND member IN (SELECT given.member FROM ${members(remove)})`.execute(
    tx,
  );
  const { rows } = await sql<{
    size: number;
  }>`SELECT count(*)::int AS size FROM audience_members WHERE ${ofAudience}`.execute(tx);
  return { size: rows[0]!.size, changed: Boolean(added.numAffectedRows || removed.numAffectedRows) };
}
