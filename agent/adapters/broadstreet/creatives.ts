import type { BroadstreetProduct } from '../../../crds/adapters/broadstreet.ts';
import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdCreative, BookedBuy } from '../../model/ad-server/records.ts';
import { displayContent, isLeftToStaff, rotationOf } from '../display-creative.ts';
import { isDryRunId, isMarked, markedName, notOnAdServer } from '../markers.ts';
import { invalid } from '../refusals.ts';
import { toBroadstreetId } from './api.ts';
import type { BroadstreetApi, BroadstreetId } from './api.ts';
import { checkRotation } from './terms.ts';
import type { BroadstreetPackage } from './terms.ts';

/** One advertisement in one zone, for a campaign. It has no id. */
export interface Placement {
  advertisement_id: BroadstreetId;
  zone_id: BroadstreetId;
}

export async function uploadCreative(
  api: BroadstreetApi,
  call: AdvertiserCall,
  advertiserId: BroadstreetId,
  creative: AdCreative,
): Promise<string> {
  const content = displayContent('Broadstreet', creative);
  if (!creative.clickUrl)
    throw invalid('assets', `Creative ${creative.id} has no landing page URL, which Broadstreet needs.`);
  const held = await api.list(call, 'advertisement', {
    network_id: api.networkId,
    advertiser_id: advertiserId,
  });
  const uploaded = held
    .filter(({ name }) => isMarked(name, creative.contentHash))
    .map(({ id }) => Number(id));
  if (uploaded.length > 0) return String(Math.min(...uploaded));
  const fields = {
    name: markedName(creative.name, creative.contentHash),
    destination: creative.clickUrl,
    ...('markup' in content
      ? { type: 'html', html: content.markup }
      : { type: 'static', active_url: content.imageUrl }),
  };
  return String(
    (await api.create(call, 'advertisement', { advertiser_id: advertiserId }, fields, creative.contentHash))
      .id,
  );
}

const keyOf = ({ advertisement_id, zone_id }: Placement): string => `${advertisement_id}/${zone_id}`;

async function setPlacements(
  api: BroadstreetApi,
  call: AdvertiserCall,
  campaignId: string,
  pkg: BroadstreetPackage,
): Promise<void> {
  const creativeIds = [...rotationOf(pkg).keys()];
  if (!call.dryRun && isDryRunId(campaignId)) throw notOnAdServer('Broadstreet', 'campaign', campaignId);
  const notUploaded = call.dryRun ? undefined : creativeIds.find(isDryRunId);
  if (notUploaded) throw notOnAdServer('Broadstreet', 'advertisement', notUploaded);
  const campaign_id = toBroadstreetId(campaignId);
  const held = await api.list<Placement>(call, 'placement', { campaign_id });
  const wanted = new Map(
    creativeIds
      .flatMap((id) =>
        pkg.settings.zoneIds.map((zoneId) => ({
          advertisement_id: toBroadstreetId(id),
          zone_id: Number(zoneId),
        })),
      )
      .map((placement) => [keyOf(placement), placement]),
  );
  const present = new Set(held.map(keyOf));
  for (const [key, placement] of wanted)
    if (!present.has(key) && !isLeftToStaff(pkg, placement.advertisement_id))
      await api.create(call, 'placement', {}, { campaign_id, ...placement });
  for (const { advertisement_id, zone_id } of held.filter((placement) => !wanted.has(keyOf(placement))))
    await api.http.find(call, {
      method: 'DELETE',
      path: '/placements',
      query: { campaign_id, advertisement_id, zone_id },
    });
}

export async function associateCreatives(
  api: BroadstreetApi,
  call: AdvertiserCall,
  buy: BookedBuy<BroadstreetProduct>,
): Promise<void> {
  const open = buy.packages.filter(({ canceled }) => !canceled);
  open.forEach(checkRotation);
  for (const pkg of open) {
    const campaignId = buy.ids.packages[pkg.id];
    if (!campaignId) throw notOnAdServer('Broadstreet', 'a campaign for package', pkg.id);
    await setPlacements(api, call, campaignId, pkg);
  }
}
