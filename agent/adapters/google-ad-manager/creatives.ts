import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { AdCreative } from '../../model/ad-server/records.ts';
import { dryRunId, isDryRunId, isMarked } from '../markers.ts';
import { companyOf } from './advertisers.ts';
import { quote } from './api.ts';
import type { Api } from './api.ts';
import { detailsOf } from './creative-details.ts';
import { refusal } from './failures.ts';
import { markedWith, nameOf } from './names.ts';
import { idOf, oldestFirst } from './resources.ts';
import type { Named } from './resources.ts';
import { sizeOf } from './sizes.ts';

async function findCreative(api: Api, advertiser: string, hash: string): Promise<Named | undefined> {
  if (isDryRunId(idOf({ name: advertiser }))) return undefined;
  const filter = `advertiser = ${quote(advertiser)} AND ${markedWith(hash)}`;
  const found = await api.list<Named & { displayName: string }>('creatives', filter);
  return oldestFirst(found).find(({ displayName }) => isMarked(displayName, hash));
}

export async function uploadCreative(api: Api<AdvertiserCall>, creative: AdCreative): Promise<string> {
  const { id, name, contentHash } = creative;
  const advertiser = await companyOf(api);
  const known = await findCreative(api, advertiser, contentHash);
  if (known) return idOf(known);
  const details = await detailsOf(api.call, creative);
  try {
    const created = await api.send<Named>({
      method: 'POST',
      path: `${api.root}/creatives`,
      json: { advertiser, displayName: nameOf(name, contentHash), size: sizeOf(creative), ...details },
      dryRunReply: { name: api.name('creatives', dryRunId(contentHash)) },
    });
    return idOf(created);
  } catch (error) {
    if (!isAdapterError(error) || error.kind === 'retry' || error.options.code) throw error;
    throw refusal('CREATIVE_REJECTED', `Creative ${id}: ${error.message}`);
  }
}
