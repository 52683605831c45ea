import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import type { Creative } from '../../model/creative.ts';
import { idOf } from '../../model/formats/format-id.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import { findCreatives, upsertCreatives } from '../../store/creatives.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import { refreshBuysOf } from '../buys/refresh.ts';
import { askForReview, withdrawReview } from '../creatives/review-request.ts';
import { assertSameAccount, changedFields, changesTheAd, revise } from '../creatives/revision.ts';

export interface Revision {
  creative: Creative;
  action: 'created' | 'updated' | 'unchanged';
  changes: string[];
  /** The buys that use it must hear of this. */
  affectsServing: boolean;
}

export function revisionOf(agent: Agent, stored: Creative | undefined, sent: Creative): Revision {
  const creative = revise(agent, stored, sent);
  if (!stored) return { creative, action: 'created', changes: [], affectsServing: true };
  const moved = stored.status !== creative.status;
  const changes = [...changedFields(stored.asset, creative.asset), ...(moved ? ['status'] : [])];
  return {
    creative,
    changes,
    action: changes.length > 0 ? 'updated' : 'unchanged',
    affectsServing: moved || changesTheAd(stored.asset, creative.asset),
  };
}

async function record(
  agent: Agent,
  tx: Transaction,
  principal: Principal,
  revision: Revision,
): Promise<void> {
  const { creative, action, changes, affectsServing } = revision;
  const { id: creativeId, advertiserId, sandbox, status, asset, observations } = creative;
  if (affectsServing && action === 'updated') await withdrawReview(tx, creative);
  if (affectsServing && status === 'pending_review') await askForReview(agent, tx, principal, creative);
  const reading = readManifest(asset);
  const format = reading && idOf(reading.format);
  await agent.audit.record(tx, {
    operation: `creative.${action}`,
    principal,
    details: {
      creativeId,
      advertiserId,
      sandbox,
      name: asset.name,
      format,
      status,
      changes,
      observations,
      summary: `${asset.name} (${format}) is ${status}`,
    },
  });
}

/**
 * Stores admitted creatives of one library, asks for their review, and refreshes the buys that use a changed one.
 * Each status is decided afresh here: the library may have moved on since the creative was admitted.
 */
export async function saveCreatives(
  agent: Agent,
  tx: Transaction,
  principal: Principal,
  creatives: Creative[],
): Promise<{ revisions: Revision[]; taskIds: string[] }> {
  const [owner] = creatives;
  if (!owner) return { revisions: [], taskIds: [] };
  await lockCreativeUse(tx, owner, 'library');
  const sent = new Map(creatives.map((creative) => [creative.id, creative]));
  const stored = await findCreatives(tx, owner, [...sent.keys()]);
  const revisions = [...sent.values()].map((creative) => {
    assertSameAccount(stored.get(creative.id), creative.accountId, 'creative_id');
    return revisionOf(agent, stored.get(creative.id), creative);
  });
  const changed = revisions.filter(({ action }) => action !== 'unchanged');
  await upsertCreatives(
    tx,
    changed.map(({ creative }) => creative),
  );
  for (const revision of changed) await record(agent, tx, principal, revision);
  const affected = revisions
    .filter(({ affectsServing }) => affectsServing)
    .map(({ creative }) => creative.id);
  return { revisions, taskIds: await refreshBuysOf(agent, tx, owner, affected) };
}
