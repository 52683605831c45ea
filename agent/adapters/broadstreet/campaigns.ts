import type { BroadstreetProduct } from '../../../crds/adapters/broadstreet.ts';
import type { AdapterCall, AdServer, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdBuy, AdPackage, AdServerIds } from '../../model/ad-server/records.ts';
import {
  isDryRunId,
  isMarked,
  labelOf,
  markedName,
  notOnAdServer,
  packagesAfterUpdate,
  unknownId,
} from '../markers.ts';
import { misconfigured } from '../refusals.ts';
import type { BroadstreetApi, BroadstreetId, Campaign } from './api.ts';
import { nameWithBid } from './bid-note.ts';
import { checkPackage, termsOf, weightOf } from './terms.ts';
import type { BroadstreetPackage } from './terms.ts';
import { datesOf, movedEnd } from './time.ts';

const KEPT_FIELDS = new Set([
  'name',
  'notes',
  'archived',
  'display_type',
  'max_impression_count',
  'impression_max_type',
  'pacing_type',
]);

/** What every PUT sends again, since Broadstreet does not say whether a field that is left out survives. */
export function keptOf(held: Campaign, timeZone: string): Record<string, unknown> {
  const kept = Object.entries(held).filter(([field, value]) => KEPT_FIELDS.has(field) && value !== null);
  return { ...Object.fromEntries(kept), ...datesOf(held, timeZone) };
}

/** Oldest first. */
export async function campaignsOfAdvertiser(
  api: BroadstreetApi,
  call: AdapterCall,
  advertiser_id: BroadstreetId,
): Promise<Campaign[]> {
  const held = await api.list<Campaign>(call, 'campaign', { advertiser_id });
  return held.toSorted((a, b) => Number(a.id) - Number(b.id));
}

const markerOf = (buy: AdBuy, pkg: BroadstreetPackage): string => `${buy.id}/${pkg.id}`;

/** A campaign for each package, because dates, goal and pause all live on the campaign. None serves without placements. */
export function campaigns(
  api: BroadstreetApi,
  advertiserIdOf: (call: AdvertiserCall) => Promise<BroadstreetId>,
): Pick<AdServer<BroadstreetProduct>, 'createBuy' | 'updateBuy' | 'abandonBuy' | 'stop'> {
  async function list(call: AdvertiserCall): Promise<Campaign[]> {
    return campaignsOfAdvertiser(api, call, await advertiserIdOf(call));
  }

  async function create(call: AdvertiserCall, buy: AdBuy, pkg: BroadstreetPackage): Promise<BroadstreetId> {
    const name = markedName(`${labelOf(buy)}: ${pkg.productName}`, markerOf(buy, pkg));
    const fields = { name, weight: weightOf(pkg), ...termsOf(pkg, api.zoneOf(call)) };
    const query = { advertiser_id: await advertiserIdOf(call) };
    return (await api.create(call, 'campaign', query, fields, pkg.id)).id;
  }

  async function update(
    call: AdvertiserCall,
    id: BroadstreetId,
    pkg: BroadstreetPackage,
    fields = termsOf(pkg, api.zoneOf(call)),
    previous?: AdPackage,
  ): Promise<void> {
    const held: Campaign | undefined =
      call.dryRun && isDryRunId(id) ? { id, name: pkg.productName } : await api.campaign(call, id);
    if (!held && pkg.canceled) return;
    if (!held) throw notOnAdServer('Broadstreet', 'campaign', id);
    const weight = Number(held.weight ?? Number.NaN);
    const json = {
      ...keptOf(held, api.zoneOf(call)),
      weight: Number.isNaN(weight) ? weightOf(pkg) : weight,
      ...(fields.max_impression_count !== undefined && { name: nameWithBid(held.name, pkg, previous) }),
      ...fields,
    };
    await api.http.send(call, { method: 'PUT', path: `/campaigns/${id}`, json });
  }

  /** Broadstreet does not say in which zone it reads a date, so what it made of ours is checked. */
  function checkEnd(call: AdvertiserCall, campaign: Campaign, pkg: BroadstreetPackage): void {
    if (call.dryRun || pkg.canceled || !movedEnd(campaign, pkg, api.zoneOf(call))) return;
    throw misconfigured(
      `Broadstreet took the end ${pkg.endTime} for ${campaign.end_date}. Check the adapter's timeZone setting.`,
    );
  }

  async function apply(
    call: AdvertiserCall,
    buy: AdBuy,
    packages: BroadstreetPackage[],
    known: AdServerIds,
    previous?: AdBuy,
  ): Promise<AdServerIds> {
    for (const pkg of packages) if (!pkg.canceled) checkPackage(pkg);
    const ids = { ...known.packages };
    const before = packages.some(({ id }) => !ids[id]) ? await list(call) : [];
    for (const pkg of packages) {
      const id = ids[pkg.id] ?? before.find(({ name }) => isMarked(name, markerOf(buy, pkg)))?.id;
      const terms = termsOf(pkg, api.zoneOf(call));
      // A campaign that is not running hides a pause of staff's, which "not paused" would undo.
      const was = previous?.packages.find((one) => one.id === pkg.id);
      if (was && !was.paused && !was.canceled && !terms.paused) delete terms.paused;
      if (id !== undefined) await update(call, id, pkg, terms, was);
      if (id !== undefined || !pkg.canceled) ids[pkg.id] = String(id ?? (await create(call, buy, pkg)));
    }
    // A create that timed out earlier may have landed since. It has no placements, and so never served.
    for (const campaign of await list(call))
      for (const pkg of packages) {
        if (String(campaign.id) === ids[pkg.id]) checkEnd(call, campaign, pkg);
        else if (ids[pkg.id] && isMarked(campaign.name, markerOf(buy, pkg))) {
          await api.http.find(call, { method: 'DELETE', path: `/campaigns/${campaign.id}` });
          call.audit('duplicate_removed', { mediaBuyId: buy.id, campaignId: String(campaign.id) });
        }
      }
    // Release 0.1 refuses a new bid by these prices.
    const state = Object.fromEntries(buy.packages.map(({ id, rate }) => [id, rate.amount]));
    return { orderId: known.orderId, packages: ids, state };
  }

  return {
    // Broadstreet has nothing above a campaign, so the order's id is our own, which every campaign's name holds.
    createBuy: (call, buy) => apply(call, buy, buy.packages, { orderId: buy.id, packages: {} }),
    updateBuy: async (call, buy, previous) =>
      apply(call, buy, packagesAfterUpdate(buy, previous), buy.ids, previous),
    async stop(call, buy) {
      const stopped = buy.packages.filter(({ paused, canceled }) => paused || canceled);
      const listed = stopped.some(({ id }) => !buy.ids.packages[id]) ? await list(call) : [];
      for (const pkg of stopped) {
        const id =
          buy.ids.packages[pkg.id] ?? listed.find(({ name }) => isMarked(name, markerOf(buy, pkg)))?.id;
        if (id === undefined) throw unknownId(pkg);
        await update(call, id, pkg, { paused: true, ...(pkg.canceled && { archived: true }) });
      }
    },
    async abandonBuy(call, buy) {
      for (const { id, name } of await list(call))
        for (const pkg of buy.packages)
          if (isMarked(name, markerOf(buy, pkg))) await update(call, id, { ...pkg, canceled: true });
    },
  };
}
