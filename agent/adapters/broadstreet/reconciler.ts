import type { AdapterCall, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { MarkedLine, MarkedOrder, Reconciler } from '../../model/ad-server/reconciler.ts';
import { isIdOf, markerIn, readLabel } from '../read-markers.ts';
import type { BroadstreetApi, BroadstreetId, Campaign, Named } from './api.ts';
import { campaignsOfAdvertiser, keptOf } from './campaigns.ts';
import type { Placement } from './creatives.ts';
import { parseTime } from './time.ts';

interface Marked extends Campaign {
  buyId: string;
  packageId: string;
  pacing_type?: string | null;
}

/** `paused` need not be shown, and an archived campaign that is not paused keeps serving. */
const isStopped = ({ archived, paused, active }: Campaign): boolean =>
  archived === true && (paused ?? !active);

function stateOf(campaign: Campaign, hasStarted: boolean): MarkedLine['state'] {
  if (isStopped(campaign)) return 'stopped';
  if (campaign.paused !== undefined) return campaign.paused ? 'paused' : 'live';
  return campaign.active === false && hasStarted ? 'idle' : 'live';
}

function orderOf(buyId: string, advertiserId: BroadstreetId, campaigns: Marked[]): MarkedOrder {
  const name = campaigns[0]?.name ?? '';
  const [label = '', ...rest] = name.split(': ');
  const { brandDomain, poNumber } = readLabel(label, name);
  return {
    buyId,
    name,
    brandDomain,
    // With a second colon, there is no telling where the number ends and the product's name begins.
    poNumber: rest.length === 1 ? poNumber : undefined,
    orderId: buyId,
    advertiserId: String(advertiserId),
    stopped: campaigns.every(isStopped),
  };
}

/** An order is the campaigns whose names hold one buy's id. */
export function reconciler(
  api: BroadstreetApi,
  advertiserIdOf: (call: AdvertiserCall) => Promise<BroadstreetId>,
): Reconciler {
  const advertisers = (call: AdapterCall): Promise<Named[]> =>
    api.list(call, 'advertiser', { network_id: api.networkId });
  const placementsOf = (call: AdapterCall, campaign_id: BroadstreetId): Promise<Placement[]> =>
    api.list<Placement>(call, 'placement', { campaign_id });

  async function markedCampaigns(call: AdapterCall, advertiser_id: BroadstreetId): Promise<Marked[]> {
    const held = await campaignsOfAdvertiser(api, call, advertiser_id);
    return held.flatMap((campaign) => {
      const [buyId = '', packageId = ''] = markerIn(campaign.name)?.split('/') ?? [];
      return isIdOf('mb', buyId) && isIdOf('pkg', packageId) ? { ...campaign, buyId, packageId } : [];
    });
  }

  async function ordersOf(call: AdapterCall, advertiserId: BroadstreetId): Promise<MarkedOrder[]> {
    const byBuy = Map.groupBy(await markedCampaigns(call, advertiserId), ({ buyId }) => buyId);
    return [...byBuy].map(([buyId, campaigns]) => orderOf(buyId, advertiserId, campaigns));
  }

  const campaignsOf = async (call: AdapterCall, order: MarkedOrder): Promise<Marked[]> =>
    (await markedCampaigns(call, order.advertiserId)).filter(({ buyId }) => buyId === order.buyId);

  async function lineOf(call: AdapterCall, campaign: Marked): Promise<MarkedLine> {
    const [{ start_date, end_date }, zone] = [campaign, api.zoneOf(call)];
    const start = start_date ? parseTime(start_date, zone) : undefined;
    const lastSecond = end_date ? parseTime(end_date, zone, '23:59:59') : undefined;
    const placements = isStopped(campaign) ? [] : await placementsOf(call, campaign.id);
    return {
      packageId: campaign.packageId,
      lineId: String(campaign.id),
      name: campaign.name,
      state: stateOf(campaign, (start ?? 0) <= Date.now()),
      startTime: start === undefined ? undefined : new Date(start).toISOString(),
      endTime: lastSecond === undefined ? undefined : new Date(lastSecond + 1000).toISOString(),
      goal: campaign.max_impression_count || undefined,
      pacing: campaign.pacing_type === 'asap' ? 'asap' : 'even',
      targeted: false,
      creatives: [...new Set(placements.map((one) => String(one.advertisement_id)))].map((id) => ({ id })),
    };
  }

  async function stopCampaign(call: AdapterCall, campaign: Campaign): Promise<void> {
    const weight = campaign.weight == null ? undefined : Number(campaign.weight);
    const json = { ...keptOf(campaign, api.zoneOf(call)), weight, paused: true, archived: true };
    await api.http.send(call, { method: 'PUT', path: `/campaigns/${campaign.id}`, json });
  }

  return {
    async listOrders(call) {
      const orders: MarkedOrder[] = [];
      for (const { id } of await advertisers(call)) orders.push(...(await ordersOf(call, id)));
      return orders;
    },
    findOrders: async (call, idEnd) =>
      (await ordersOf(call, await advertiserIdOf(call))).filter(({ buyId }) => buyId.endsWith(idEnd)),
    async readLines(call, order) {
      const lines: MarkedLine[] = [];
      for (const campaign of await campaignsOf(call, order)) lines.push(await lineOf(call, campaign));
      return lines;
    },
    readAdvertiserName: async (call, { advertiserId }) =>
      (await advertisers(call)).find(({ id }) => String(id) === advertiserId)?.name ?? '',
    async readCreatives(call, { advertiserId }) {
      const query = { network_id: api.networkId, advertiser_id: advertiserId };
      return (await api.list(call, 'advertisement', query)).map(({ id, name }) => ({ id: String(id), name }));
    },
    async stop(call, order, part) {
      if (!part?.creativeId) {
        for (const campaign of await campaignsOf(call, order))
          if (!part || String(campaign.id) === part.lineId) await stopCampaign(call, campaign);
        return;
      }
      for (const { advertisement_id, zone_id } of await placementsOf(call, part.lineId)) {
        const query = { campaign_id: part.lineId, advertisement_id, zone_id };
        if (String(advertisement_id) === part.creativeId)
          await api.http.find(call, { method: 'DELETE', path: '/placements', query });
      }
    },
  };
}
