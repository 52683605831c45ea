import { rateLimiter, startFakeServer } from '../../fake-server.ts';
import type { Route } from '../../fake-server.ts';
import { lineItemRoutes, named, orderRoutes } from './booking-routes.ts';
import { creativeRoutes } from './creative-routes.ts';
import { pageOf } from './listing.ts';
import { activeCreativesOf, createNetwork, isServing, viewOf } from './network.ts';
import type { DayOfDelivery, Network } from './network.ts';
import { reportRoutes } from './report-routes.ts';
import { batchOf, demand, demandFields, errorBody, N, NETWORK_CODE } from './rules.ts';
import { SERVICE_ACCOUNT, signInRoutes } from './sign-in.ts';

export { AD_UNIT, adUnit, COMPANY, geo, PLACEMENT, VIDEO_AD_UNIT } from './network.ts';
export { lastId, N } from './rules.ts';

const FILTERABLE = {
  companies: ['displayName', 'externalId', 'type'],
  adUnits: ['status'],
  placements: ['status'],
  customTargetingKeys: ['adTagName', 'status'],
  customTargetingValues: ['adTagName', 'customTargetingKey', 'matchType', 'status'],
  deviceCategories: ['displayName'],
  geoTargets: ['canonicalParent', 'displayName', 'name', 'regionCode', 'type'],
};

function directoryRoutes(network: Network): Record<string, Route> {
  const lists = Object.entries(FILTERABLE).map(([key, fields]): [string, Route] => [
    `GET /v1/${N}/${key}`,
    async (request) => {
      await network.beforePage?.(key);
      return pageOf(
        request,
        key,
        network[key as keyof typeof FILTERABLE],
        fields,
        network.habits.longestPage,
      );
    },
  ]);
  return {
    ...Object.fromEntries(lists),
    [`GET /v1/${N}`]: () => ({ body: network.info }),
    [`GET /v1/${N}/users/{id}`]: (_, id) => ({
      body: named(
        [{ name: `${N}/users/77` }, { name: `${N}/users/78` }],
        `${N}/users/${id === 'me' ? 77 : id}`,
      ),
    }),
    [`GET /v1/${N}/companies/{id}`]: (_, id) => ({ body: named(network.companies, `${N}/companies/${id}`) }),
    [`POST /v1/${N}/companies`]: ({ body }) => {
      demandFields(body, ['displayName', 'type']);
      demand(
        !network.companies.some(({ displayName }) => displayName === body.displayName),
        'NOT_UNIQUE',
        'displayName',
      );
      network.companies.push({ ...body, name: network.nextName('companies') });
      return { body: network.companies.at(-1) };
    },
    [`POST /v1/${N}/customTargetingValues:batchCreate`]: ({ body }) => {
      const created = batchOf(body, 'customTargetingValue').map((value) => {
        demandFields(value, ['customTargetingKey', 'adTagName', 'matchType']);
        named(network.customTargetingKeys, value.customTargetingKey);
        return { ...value, name: network.nextName('customTargetingValues'), status: 'ACTIVE' };
      });
      network.customTargetingValues.push(...created);
      return { body: { customTargetingValues: created } };
    },
  };
}

/** One Ad Manager network on loopback, with Google's sign-in. */
export async function startFakeAdManager({ requestsPerSecond = 1e6 } = {}) {
  const network = createNetwork();
  const tokens = new Set<string>();
  const withinQuota = rateLimiter(requestsPerSecond, 1);
  const server = await startFakeServer({
    routes: {
      ...signInRoutes(tokens),
      ...directoryRoutes(network),
      ...orderRoutes(network),
      ...lineItemRoutes(network),
      ...creativeRoutes(network),
      ...reportRoutes(network),
    },
    admit({ path, headers }) {
      if (!path.startsWith('/v1/')) return;
      demand(
        tokens.has(headers.authorization?.replace('Bearer ', '') ?? ''),
        'AUTHENTICATION_FAILED',
        '',
        401,
      );
      demand(new RegExp(`^/v1/${N}\\b`).test(path), 'NO_NETWORKS_TO_ACCESS', '', 403);
      demand(withinQuota(), 'EXCEEDED_QUOTA', '', 429);
    },
    errorBody,
  });

  /** Orders that are neither deleted nor archived. */
  const ordersOf = (buyId: string) =>
    network.orders.filter(
      ({ displayName, status, archived }) => displayName.includes(buyId) && status !== 'DELETED' && !archived,
    );
  const stored = (id: string) => named(network.lineItems, `${N}/lineItems/${id}`);
  const describe = (item: any) => ({
    ...viewOf(network, item),
    serving: isServing(network, item),
    creatives: activeCreativesOf(network, item),
  });

  return Object.assign(server, {
    network,
    tokens,
    connection: {
      networkCode: NETWORK_CODE,
      serviceAccountSecretRef: { name: 'gam', key: 'key.json' },
      endpoint: server.url,
      requestsPerSecond: 1000,
    },
    secrets: { 'gam/key.json': JSON.stringify(SERVICE_ACCOUNT) },
    ordersOf,
    /** The stored line item, to edit as ad operations would. */
    stored,
    lineItem: (id: string) => describe(stored(id)),
    lineItemsOf: (order: { name: string }) =>
      network.lineItems.filter((item) => item.order === order.name).map(describe),
    deliver(lineItemId: string, delivered: Omit<DayOfDelivery, 'lineItem'>) {
      network.delivery.push({ ...delivered, lineItem: stored(lineItemId).name });
    },
    /** As a person would in Ad Manager. */
    decide(order: any, status: 'APPROVED' | 'DISAPPROVED') {
      order.status = status;
      for (const item of network.lineItems) if (item.order === order.name) item.held.approval = status;
    },
    writes: () => server.requests.filter(({ method, path }) => method !== 'GET' && path.startsWith('/v1/')),
    [Symbol.asyncDispose]: () => server.close(),
  });
}

export type FakeAdManager = Awaited<ReturnType<typeof startFakeAdManager>>;
