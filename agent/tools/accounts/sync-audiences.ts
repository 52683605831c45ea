import type { Audience } from '../../model/audience.ts';
import { principalOf } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { sameJson } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { takesAudiences } from '../../sales/accounts/audiences.ts';
import { changeMembers, deleteAudience, saveAudience, selectAudiences } from '../../store/audiences.ts';
import type { Transaction } from '../../store/database.ts';
import { takeTurn } from '../../store/lock.ts';
import type { Call, Tool } from '../tool.ts';
import { additionsOf, failedEntry, handOverEntries } from './audience-entries.ts';
import type { AudienceEntry } from './audience-entries.ts';
import { checkIds, ownerOf } from './synced-list.ts';

export const SMALLEST_AUDIENCE = 1;

export const lockAudiences = (tx: Transaction, advertiserId: string): Promise<void> =>
  takeTurn(tx, `audiences:${advertiserId}`);

const describe = ({ id, details, status, size, syncedAt }: Audience): Body => ({
  audience_id: id,
  name: details.name,
  status,
  total_uploaded_count: size,
  last_synced_at: syncedAt.toISOString(),
  minimum_size: status === 'too_small' ? SMALLEST_AUDIENCE : undefined,
});

async function upsert(
  call: Call,
  tx: Transaction,
  entry: AudienceEntry,
  stored: Audience | undefined,
): Promise<Body> {
  const { audience_id: id, add = [], remove = [], delete: _, ...described } = entry;
  const now = new Date();
  const before: Audience = stored ?? {
    ...ownerOf(call),
    id,
    details: {},
    size: 0,
    status: 'too_small',
    reason: null,
    since: now,
    syncedAt: now,
  };
  if (!stored) await saveAudience(tx, before);
  const { size, changed } = await changeMembers(tx, before, additionsOf(entry), remove);
  const status =
    before.status === 'suspended' ? 'suspended' : size < SMALLEST_AUDIENCE ? 'too_small' : 'ready';
  const details = { ...before.details, ...described };
  const after: Audience = {
    ...before,
    details,
    size,
    status,
    since: status === before.status ? before.since : now,
    syncedAt: now,
  };
  await saveAudience(tx, after);
  const action = !stored
    ? 'created'
    : changed || !sameJson(details, before.details)
      ? 'updated'
      : 'unchanged';
  return { ...describe(after), action, uploaded_count: add.length };
}

async function apply(
  call: Call,
  tx: Transaction,
  entry: AudienceEntry,
  stored: Audience | undefined,
): Promise<Body> {
  const { audience_id: id } = entry;
  if (entry.delete && !stored)
    return failedEntry(entry, new AdcpError('REFERENCE_NOT_FOUND', `There is no audience ${id}.`));
  if (entry.delete) await deleteAudience(tx, stored!);
  const outcome = entry.delete
    ? { audience_id: id, action: 'deleted' }
    : await upsert(call, tx, entry, stored);
  if (outcome.action !== 'unchanged')
    await call.agent.audit.record(tx, {
      operation: `audience.${outcome.action as string}`,
      principal: principalOf(call.buyer.advertiser),
      details: { summary: id, audienceId: id, ...ownerOf(call) },
    });
  return outcome;
}

export const syncAudiences: Tool<{ audiences?: AudienceEntry[]; delete_missing?: boolean }> = {
  name: 'sync_audiences',
  description:
    "Adds and removes hashed members of an account's audiences, for audience_include and audience_exclude in targeting. " +
    'With no audiences, it lists those that the account has.',
  writes: true,
  offeredTo: takesAudiences,
  async run(call, { audiences: given, delete_missing: deleteRest }) {
    const { agent, buyer } = call;
    const owner = ownerOf(call);
    const sandbox = buyer.sandbox || undefined;
    const existing = await selectAudiences(agent.db, owner);
    if (!given)
      return { audiences: existing.map((one) => ({ ...describe(one), action: 'unchanged' })), sandbox };
    const ids = given.map((entry) => entry.audience_id);
    checkIds(ids, deleteRest ? [] : existing, 'audiences', 'audience_id');
    const missing = deleteRest ? existing.filter(({ id }) => !ids.includes(id)) : [];
    const entries: AudienceEntry[] = [
      ...given,
      ...missing.map(({ id }) => ({ audience_id: id, delete: true })),
    ];
    const { taken, failures } = await handOverEntries(call, entries);
    return call.commit(async (tx) => {
      await lockAudiences(tx, owner.advertiserId);
      const stored = new Map((await selectAudiences(tx, owner)).map((audience) => [audience.id, audience]));
      const audiences: Body[] = [];
      for (const entry of taken) audiences.push(await apply(call, tx, entry, stored.get(entry.audience_id)));
      return { audiences: [...audiences, ...failures], sandbox };
    });
  },
};
