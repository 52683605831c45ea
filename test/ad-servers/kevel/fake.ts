import { kevelAdapter } from '../../../agent/adapters/kevel/index.ts';
import type { AdServerProbe, HeldLine } from '../../../agent/adapters/suite/index.ts';
import { displayProduct } from '../display-product.ts';
import { failRequestOn } from '../fail-request.ts';
import { rateLimiter, startFakeServer } from '../fake-server.ts';
import type { FakeServer } from '../fake-server.ts';
import { createAccount, refuse } from './account.ts';
import type { KevelAccount, Row } from './account.ts';
import { kevelRoutes } from './routes.ts';

export const KEVEL_API_KEY = 'kevel-key-7f3a9c';

function probeOf(server: FakeServer, { find, all, delivery }: KevelAccount): Required<AdServerProbe> {
  const campaignsOf = (buyId: string) => all('campaign', ({ Name }) => Name.includes(buyId));
  const flightsOf = (campaign: Row) => all('flight', ({ CampaignId }) => CampaignId === campaign.Id);
  const lineOf = (flight: Row): HeldLine => {
    const ads = all('ad', ({ FlightId, IsActive }) => FlightId === flight.Id && IsActive);
    const on = [flight, find('campaign', flight.CampaignId)].every(
      ({ IsActive, IsDeleted }) => IsActive && !IsDeleted,
    );
    return {
      id: String(flight.Id),
      serving: on && ads.length > 0,
      goal: flight.GoalType === 1 ? flight.Impressions : undefined,
      endTime: new Date(`${flight.EndDateISO}Z`).toISOString(),
      creativeIds: ads.map(({ Creative }) => String(Creative.Id)),
    };
  };
  return {
    holdings: (buyId) => ({
      orderIds: campaignsOf(buyId).map(({ Id }) => String(Id)),
      lines: campaignsOf(buyId).flatMap(flightsOf).map(lineOf),
    }),
    line: (id) => lineOf(find('flight', id)),
    writes: () =>
      server.requests.filter(({ method, path }) =>
        method === 'GET' ? path.endsWith('/delete') : !/search|report/.test(path),
      ).length,
    deliver(id, day, impressions) {
      const revenue = (find('flight', id).Price * impressions) / 1000;
      delivery.push({
        flightId: Number(id),
        at: Date.parse(`${day}T16:00:00Z`),
        impressions,
        clicks: 1,
        revenue,
      });
    },
    pause: (id) => void (find('flight', id).IsActive = false),
    disown(buyId) {
      for (const row of campaignsOf(buyId).flatMap((campaign) => [campaign, ...flightsOf(campaign)]))
        row.Name = 'Booked elsewhere';
    },
    failRequest: failRequestOn(server),
  };
}

/** Kevel on loopback. `tenant` is for `startTestAgent`, and `harness` for the contract suite and `Trial`. */
export async function startKevel({ requestsPerSecond = Infinity, port = 0 } = {}) {
  const account = createAccount();
  const withinLimit = requestsPerSecond < Infinity ? rateLimiter(requestsPerSecond, 1) : () => true;
  const server = await startFakeServer(
    {
      routes: kevelRoutes(account),
      admit({ headers }) {
        if (headers['x-adzerk-apikey'] !== KEVEL_API_KEY)
          refuse(`Invalid API key ${String(headers['x-adzerk-apikey'])}`, 403);
        if (!withinLimit()) refuse('Too many requests', 429);
      },
      errorBody: (_, message) => ({ Error: message }),
    },
    port,
  );
  const connection = {
    apiKeySecretRef: { name: 'kevel', key: 'apiKey' },
    priorityId: '51',
    baseUrl: server.url,
    requestsPerSecond: 100_000,
  };
  const [secrets, productSettings] = [{ 'kevel/apiKey': KEVEL_API_KEY }, { zoneIds: ['31'] }];
  const probe = probeOf(server, account);
  return Object.assign(server, {
    account,
    probe,
    harness: { adapter: kevelAdapter, connection, secrets, productSettings, probe },
    tenant: {
      adapterConfig: { kevel: connection },
      secrets,
      tenant: { products: [displayProduct(productSettings)] },
    },
    [Symbol.asyncDispose]: () => server.close(),
  });
}

export type FakeKevel = Awaited<ReturnType<typeof startKevel>>;
