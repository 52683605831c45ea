import { broadstreetAdapter } from '../../../agent/adapters/broadstreet/index.ts';
import type { AdServerProbe, HeldLine } from '../../../agent/adapters/suite/index.ts';
import { displayProduct } from '../display-product.ts';
import { failRequestOn } from '../fail-request.ts';
import { rateLimiter, Refusal, startFakeServer } from '../fake-server.ts';
import type { FakeServer } from '../fake-server.ts';
import { broadstreetRoutes, createNetwork, NETWORK_ID } from './network.ts';
import type { BroadstreetNetwork, Row } from './network.ts';

const BROADSTREET_TOKEN = 'broadstreet+token/91c2';

function probeOf(server: FakeServer, network: BroadstreetNetwork): Required<AdServerProbe> {
  const campaignsOf = (buyId: string) => network.campaigns.filter(({ name }) => name.includes(buyId));
  const lineOf = (campaign: Row): HeldLine => {
    const placements = network.placementsOf(campaign.id);
    return {
      id: String(campaign.id),
      serving: network.isServing(campaign),
      goal: campaign.impression_max_type === 'cap' ? campaign.max_impression_count : undefined,
      endTime: new Date(Date.parse(campaign.end_date) + 1000).toISOString(),
      // Of one zone, so that a placement made twice shows.
      creativeIds: placements
        .filter(({ zone_id }) => zone_id === placements[0]!.zone_id)
        .map(({ advertisement_id }) => String(advertisement_id)),
    };
  };
  return {
    holdings(buyId) {
      const lines = campaignsOf(buyId).map(lineOf);
      return { orderIds: lines.length > 0 ? [buyId] : [], lines };
    },
    line: (id) => lineOf(network.campaign(id)),
    writes: () => server.requests.filter(({ method }) => method !== 'GET').length,
    deliver: (id, day, view_count) =>
      void network.records.push({
        campaign_id: Number(id),
        at: Date.parse(`${day}T16:00:00Z`),
        view_count,
        click_count: 1,
      }),
    pause: (id) => void (network.campaign(id).paused = true),
    disown: (buyId) => campaignsOf(buyId).forEach((campaign) => (campaign.name = 'Booked elsewhere')),
    failRequest: failRequestOn(server),
  };
}

/** Broadstreet on loopback. Its limit of two reports in five seconds is kept only when asked for, as it slows tests. */
export async function startBroadstreet({ timeZone = 'America/New_York', limitReports = false } = {}) {
  const network = createNetwork(timeZone);
  const withinLimit = rateLimiter(2, 5);
  const server = await startFakeServer({
    routes: broadstreetRoutes(network),
    admit({ path, query }) {
      if (query.access_token !== BROADSTREET_TOKEN)
        throw new Refusal(403, { message: `Bad token ${query.access_token}` });
      if (limitReports && path.endsWith('/records') && !withinLimit())
        throw new Refusal(429, { message: 'Slow down' });
    },
    errorBody: (_, message) => ({ message }),
  });
  const connection = {
    accessTokenSecretRef: { name: 'broadstreet', key: 'token' },
    networkId: String(NETWORK_ID),
    baseUrl: `${server.url}/api/1`,
    requestsPerSecond: 100_000,
    ...(!limitReports && { reportsPerMinute: 6_000_000 }),
  };
  const [secrets, productSettings] = [{ 'broadstreet/token': BROADSTREET_TOKEN }, { zoneIds: ['31', '32'] }];
  const probe = probeOf(server, network);
  return Object.assign(server, {
    network,
    probe,
    harness: { adapter: broadstreetAdapter, connection, secrets, productSettings, probe },
    tenant: {
      adapterConfig: { broadstreet: connection },
      secrets,
      tenant: { products: [displayProduct(productSettings)] },
    },
    [Symbol.asyncDispose]: () => server.close(),
  });
}
