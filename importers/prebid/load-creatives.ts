import {
  findCreatives,
  insertApproval,
  lockCreativeUse,
  newId,
  readManifest,
  toAdCreative,
  transaction,
  upsertCreatives,
  withdrawReview,
} from '../../agent/import.ts';
import type { Creative, Transaction } from '../../agent/import.ts';
import { toCreative } from './creative.ts';
import { countStored } from './loading.ts';
import type { Loading } from './loading.ts';

async function queueForReview(tx: Transaction, creative: Creative): Promise<void> {
  const { id, markup: _markup, assets: _assets, ...ad } = toAdCreative(creative);
  await insertApproval(tx, newId('apr'), {
    kind: 'creative',
    subjectId: id,
    advertiserId: creative.advertiserId,
    sandbox: false,
    title: `Creative ${ad.name}`,
    details: { creativeId: id, ...ad, provenance: creative.asset.provenance },
  });
}

/** Of two versions of a creative, the one that changed last is kept. Returns how many were written. */
async function storeLibrary(tx: Transaction, advertiserId: string, creatives: Creative[]): Promise<number> {
  const owner = { advertiserId, sandbox: false };
  await lockCreativeUse(tx, owner, 'library');
  const held = await findCreatives(
    tx,
    owner,
    creatives.map(({ id }) => id),
  );
  const newer = creatives.filter(({ id, statusSince }) => statusSince > (held.get(id)?.updatedAt ?? ''));
  await upsertCreatives(tx, newer);
  for (const creative of newer) {
    if (held.has(creative.id)) await withdrawReview(tx, creative);
    if (creative.status === 'pending_review') await queueForReview(tx, creative);
  }
  return newer.length;
}

export async function loadCreatives(loading: Loading): Promise<void> {
  const { source, plan, report, db } = loading;
  for await (const rows of source.batches('creatives')) {
    for (const [advertiserId, creatives] of Map.groupBy(rows.map(toCreative), (one) => one.advertiserId)) {
      if (!plan.advertiserIds.has(advertiserId)) {
        for (const { id } of creatives) report.leave(`creative ${id}`, 'its principal is gone');
        continue;
      }
      for (const { id } of creatives.filter(({ asset }) => !readManifest(asset)?.main))
        report.check(
          `creative ${id}`,
          'it has no asset that can be served; the buyer must sync it again to use it',
        );
      const written = db && (await transaction(db, (tx) => storeLibrary(tx, advertiserId, creatives)));
      countStored(loading, 'creatives', creatives.length, written);
    }
  }
}
