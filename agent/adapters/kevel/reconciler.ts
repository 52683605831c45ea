import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { MarkedLine, MarkedOrder, Reconciler } from '../../model/ad-server/reconciler.ts';
import { money } from '../../model/money.ts';
import { idIn, readLabel } from '../read-markers.ts';
import { oldestFirst } from './api.ts';
import type { Entity, KevelApi } from './api.ts';
import { DISTRIBUTION } from './creatives.ts';
import type { Ad } from './creatives.ts';
import { STOPPED } from './flights.ts';
import { parseKevelTime, save } from './save.ts';
import { capOf } from './status.ts';
import { GOAL_TYPE } from './terms.ts';

interface Campaign extends Entity {
  Name?: string;
  AdvertiserId: number;
}

interface Flight extends Entity {
  Name: string;
  StartDateISO?: string | null;
  EndDateISO?: string | null;
  Price?: number | null;
  GoalType: number;
  Impressions: number;
  GeoTargeting?: unknown[] | null;
}

const isStopped = ({ IsActive, IsArchived }: Entity): boolean => !IsActive && IsArchived === true;

const instantOf = (text: string | null | undefined): string | undefined =>
  text ? new Date(parseKevelTime(text)).toISOString() : undefined;

function ordersOf(campaigns: Campaign[]): MarkedOrder[] {
  return oldestFirst(campaigns).flatMap((campaign) => {
    const { Id, Name: name = '', AdvertiserId } = campaign;
    const buyId = idIn(name, 'mb');
    if (!buyId) return [];
    return {
      buyId,
      name,
      orderId: String(Id),
      advertiserId: String(AdvertiserId),
      stopped: isStopped(campaign),
      ...readLabel(name.slice(0, -`[${buyId}]`.length).trim(), name),
    };
  });
}

function stateOf(campaign: Entity, flight: Flight): MarkedLine['state'] {
  if (isStopped(campaign) || isStopped(flight)) return 'stopped';
  return campaign.IsActive && flight.IsActive ? 'live' : 'paused';
}

export function reconciler(api: KevelApi, currency: string): Reconciler {
  const flightsOf = async (call: AdapterCall, { orderId }: MarkedOrder): Promise<Flight[]> =>
    oldestFirst(await api.list<Flight>(call, `/v1/campaign/${orderId}/flight`));
  const adsOf = (call: AdapterCall, { Id }: Entity): Promise<Ad[]> =>
    api.list<Ad>(call, `/v1/flight/${Id}/creatives`);

  async function lineOf(call: AdapterCall, campaign: Entity, listed: Flight): Promise<MarkedLine[]> {
    const packageId = idIn(listed.Name, 'pkg');
    if (!packageId) return [];
    // A list need not say where a flight is targeted.
    const flight = listed.GeoTargeting
      ? listed
      : ((await api.get<Flight>(call, 'flight', listed.Id)) ?? listed);
    const [state, cap] = [stateOf(campaign, flight), capOf(flight)];
    const ads = state === 'stopped' ? [] : await adsOf(call, flight);
    const byShare = flight.GoalType === GOAL_TYPE.percentage;
    const line: MarkedLine = {
      packageId,
      state,
      lineId: String(flight.Id),
      name: flight.Name,
      startTime: instantOf(flight.StartDateISO),
      endTime: instantOf(flight.EndDateISO),
      rate: flight.Price == null ? undefined : money(flight.Price, currency),
      budget: cap === undefined ? undefined : money(cap, currency),
      goal: byShare ? undefined : flight.Impressions,
      pacing: byShare && cap !== undefined ? 'asap' : 'even',
      targeted: Boolean(flight.GeoTargeting?.length || flight.IsFreqCap),
      creatives: ads
        .filter(({ IsActive, Creative }) => IsActive && Creative)
        .map(({ Creative, DistributionType, Percentage }) => ({
          id: String(Creative?.Id),
          weight: DistributionType === DISTRIBUTION.percentage ? Number(Percentage) : undefined,
        })),
    };
    return [line];
  }

  async function change(call: AdapterCall, kind: string, id: Entity['Id'], flags: object): Promise<void> {
    const held = await api.get(call, kind, id);
    if (!held) return;
    // Deprecated on a campaign, and still required on a PUT.
    const StartDateISO = held.StartDateISO ?? new Date().toISOString();
    await save(api, call, `/v1/${kind}`, { ...held, StartDateISO }, { ...flags });
  }

  return {
    listOrders: async (call) => ordersOf(await api.list<Campaign>(call, '/v1/campaign')),
    async findOrders(call, idEnd) {
      const found = await api.list<Campaign>(call, '/v1/campaign/search', { campaignName: `%${idEnd}%` });
      return ordersOf(found).filter(({ buyId }) => buyId.endsWith(idEnd));
    },
    async readLines(call, order) {
      const campaign = await api.get(call, 'campaign', order.orderId);
      const lines: MarkedLine[] = [];
      if (campaign)
        for (const flight of await flightsOf(call, order))
          lines.push(...(await lineOf(call, campaign, flight)));
      return lines;
    },
    readAdvertiserName: async (call, { advertiserId }) =>
      (await api.get<Entity & { Title?: string }>(call, 'advertiser', advertiserId))?.Title ?? '',
    async readCreatives(call, { advertiserId }) {
      const path = `/v1/advertiser/${advertiserId}/creatives`;
      const creatives = await api.list<Entity & { Title?: string }>(call, path);
      return creatives.map(({ Id, Title = '' }) => ({ id: String(Id), name: Title }));
    },
    async stop(call, order, part) {
      if (part?.creativeId) {
        for (const { Id, Creative } of await adsOf(call, { Id: part.lineId }))
          if (String(Creative?.Id) === part.creativeId)
            await api.remove(call, `/v1/flight/${part.lineId}/creative/${Id}`);
        return;
      }
      if (part) return change(call, 'flight', part.lineId, STOPPED);
      await change(call, 'campaign', order.orderId, { IsActive: false });
      for (const { Id } of await flightsOf(call, order)) await change(call, 'flight', Id, STOPPED);
      // Last, because an archived campaign may not be listed again.
      await change(call, 'campaign', order.orderId, STOPPED);
    },
  };
}
