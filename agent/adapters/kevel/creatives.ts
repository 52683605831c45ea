import type { AdapterCall, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdCreative, AdPackage, BookedBuy } from '../../model/ad-server/records.ts';
import { displayContent, isEvenRotation, isLeftToStaff, rotationOf } from '../display-creative.ts';
import { isDryRunId, isMarked, markedName, notOnAdServer } from '../markers.ts';
import { invalid } from '../refusals.ts';
import { oldestFirst, toKevelId } from './api.ts';
import type { Entity, KevelApi, KevelId } from './api.ts';
import { save } from './save.ts';

/** A creative in a flight. */
export interface Ad extends Entity {
  Creative?: { Id: KevelId } | null;
}

export const DISTRIBUTION = { balanced: 1, percentage: 2 };

async function adTypeIdOf(
  api: KevelApi,
  call: AdapterCall,
  { id, width, height }: AdCreative,
): Promise<KevelId> {
  if (!width || !height)
    throw invalid('assets', `Creative ${id} has no width and height, which Kevel needs.`);
  const types = await api.list(call, '/v1/adtypes');
  const type = types.find(({ Width, Height }) => Width === width && Height === height);
  if (!type) throw invalid('assets', `Creative ${id} is ${width}x${height}, and Kevel has no such ad size.`);
  return type.Id;
}

export async function uploadCreative(
  api: KevelApi,
  call: AdvertiserCall,
  advertiserId: KevelId,
  creative: AdCreative,
): Promise<string> {
  const content = displayContent('Kevel', creative);
  for await (const page of api.pages<Entity & { Title?: string }>(
    call,
    `/v1/advertiser/${advertiserId}/creatives`,
  )) {
    const uploaded = oldestFirst(page).find(({ Title }) => isMarked(Title, creative.contentHash));
    if (uploaded) return String(uploaded.Id);
  }
  const fields = {
    AdvertiserId: advertiserId,
    AdTypeId: await adTypeIdOf(api, call, creative),
    IsActive: true,
    Title: markedName(creative.name, creative.contentHash),
    Body: '',
    Url: creative.clickUrl,
    ...('markup' in content
      ? { IsHTMLJS: true, ScriptBody: content.markup }
      : { ImageLink: content.imageUrl }),
  };
  return String((await api.create(call, '/v1/creative', fields, creative.contentHash)).Id);
}

/** Whole percentages that add up to 100. */
function percentagesOf(weights: number[]): number[] {
  const total = weights.reduce((a, b) => a + b, 0);
  let [weightSoFar, given] = [0, 0];
  return weights.map((weight) => {
    weightSoFar += weight;
    const share = Math.round((weightSoFar * 100) / total) - given;
    given += share;
    return share;
  });
}

async function setAds(api: KevelApi, call: AdvertiserCall, flightId: KevelId, pkg: AdPackage): Promise<void> {
  const path = `/v1/flight/${flightId}/creative`;
  const list = async (): Promise<Ad[]> => oldestFirst(await api.list<Ad>(call, `${path}s`));
  const rotation = rotationOf(pkg);
  const percentages = percentagesOf([...rotation.values()]);
  const held = await list();
  const kept = new Set<KevelId>();
  for (const [index, id] of [...rotation.keys()].entries()) {
    if (isDryRunId(id) && !call.dryRun) throw notOnAdServer('Kevel', 'creative', id);
    const Creative = { Id: toKevelId(id) };
    const fields = isEvenRotation(pkg)
      ? { IsActive: true, DistributionType: DISTRIBUTION.balanced }
      : { IsActive: true, DistributionType: DISTRIBUTION.percentage, Percentage: percentages[index] };
    const ad = held.find((candidate) => candidate.Creative?.Id === Creative.Id);
    if (!ad?.IsActive && !call.dryRun && isLeftToStaff(pkg, id)) {
      if (ad) kept.add(ad.Id);
      continue;
    }
    const saved = ad
      ? await save(api, call, path, { ...ad, Creative, IsDeleted: false }, fields)
      : await api.create(call, path, { Creative, FlightId: flightId, ...fields });
    kept.add(saved.Id);
  }
  // Read again after a create, in case one that timed out earlier has landed since.
  const created = held.filter(({ Id }) => kept.has(Id)).length < kept.size;
  for (const { Id } of created ? await list() : held)
    if (!kept.has(Id)) await api.remove(call, `${path}/${Id}`);
}

/** A canceled package keeps its ads: its flight is stopped, and may be archived or gone. */
export async function associateCreatives(api: KevelApi, call: AdvertiserCall, buy: BookedBuy): Promise<void> {
  for (const pkg of buy.packages.filter(({ canceled }) => !canceled)) {
    const flightId = buy.ids.packages[pkg.id];
    if (!flightId || (isDryRunId(flightId) && !call.dryRun))
      throw notOnAdServer('Kevel', 'flight', flightId ?? pkg.id);
    await setAds(api, call, toKevelId(flightId), pkg);
  }
}
