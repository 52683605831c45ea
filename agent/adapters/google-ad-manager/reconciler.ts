import type { MarkedLine, MarkedOrder, OrderPart, Reconciler } from '../../model/ad-server/reconciler.ts';
import { idIn, isDomain, isIdOf } from '../read-markers.ts';
import { Api, quote } from './api.ts';
import type { Link } from './api.ts';
import { COLLECTION } from './associations.ts';
import type { Association } from './associations.ts';
import { DELIVERY_RATES } from './line-item-draft.ts';
import { retire } from './line-item-states.ts';
import { isPaused, isServing, isUnapproved, OrderItems } from './order-items.ts';
import { discardOrders } from './orders.ts';
import { fromGoogleMoney, lifetimeUnitsOf } from './pricing.ts';
import { idOf, oldestFirst } from './resources.ts';
import type { LineItem, Named, Order } from './resources.ts';

interface WholeOrder extends Order {
  advertiser: string;
  poNumber?: string;
  notes?: string;
}

interface WholeLineItem extends LineItem {
  deliveryRateType?: string;
  frequencyCaps?: unknown[];
  targeting?: object;
}

type Displayed = Named & { displayName: string };

/** The product's, where any other kind may be the buyer's. */
const OWN_TARGETING = ['inventoryTargeting', 'requestPlatformTargeting'];
const PACINGS = Object.keys(DELIVERY_RATES) as (keyof typeof DELIVERY_RATES)[];

async function ordersWhere(api: Api, filter: string): Promise<MarkedOrder[]> {
  return oldestFirst(await api.list<WholeOrder>('orders', filter)).flatMap((order) => {
    const buyId = idIn(order.displayName, 'mb');
    if (!buyId || order.status === 'DELETED') return [];
    // The name follows the publisher's template, so the brand is read from the notes.
    const brand = /^Booked through Avails for (\S+)\. /.exec(order.notes ?? '')?.[1];
    return {
      buyId,
      orderId: idOf(order),
      name: order.displayName,
      advertiserId: idOf({ name: order.advertiser }),
      stopped: order.archived === true,
      brandDomain: brand && isDomain(brand) ? brand : undefined,
      poNumber: order.poNumber,
    };
  });
}

function stateOf(item: LineItem): MarkedLine['state'] {
  if (isServing(item)) return 'live';
  if (item.status === 'COMPLETED') return 'idle';
  if (item.archived || ['CANCELED', 'DISAPPROVED'].includes(item.status)) return 'stopped';
  if (isUnapproved(item)) return 'draft';
  return isPaused(item) ? 'paused' : 'idle';
}

const itemsOf = (api: Api, { orderId }: MarkedOrder): Promise<OrderItems> =>
  OrderItems.read(api, { orderId, packages: {} });

async function activeOn(api: Api, lineItems: string[]): Promise<Association[]> {
  const key = 'lineItemCreativeAssociations';
  const held = await api.listAmong<Association>(COLLECTION, 'lineItem', lineItems, { key });
  return held.filter(({ status }) => status === 'ACTIVE');
}

async function readLines(api: Api, order: MarkedOrder): Promise<MarkedLine[]> {
  const items: WholeLineItem[] = (await itemsOf(api, order)).all;
  const open = items.filter((item) => stateOf(item) !== 'stopped').map(({ name }) => name);
  const associations = await activeOn(api, open);
  return items.flatMap((item) => {
    const { displayName: name = '', externalLineItemId: external = '' } = item;
    const packageId = idIn(name, 'pkg') ?? (isIdOf('pkg', external) ? external : undefined);
    if (!packageId) return [];
    const weighted = item.creativeRotationType === 'WEIGHTED';
    return {
      packageId,
      name,
      lineId: idOf(item),
      state: stateOf(item),
      startTime: new Date(item.startTime).toISOString(),
      endTime: item.targetEndTime && new Date(item.targetEndTime).toISOString(),
      // A day's price was rounded down, so the flat rate cannot be had from it.
      rate: item.costType === 'CPD' ? undefined : fromGoogleMoney(item.rate),
      goal: lifetimeUnitsOf(item),
      pacing: PACINGS.find((pacing) => DELIVERY_RATES[pacing] === item.deliveryRateType),
      targeted:
        Boolean(item.frequencyCaps?.length) ||
        Object.entries(item.targeting ?? {}).some(
          ([kind, value]) => !OWN_TARGETING.includes(kind) && Object.keys(value as object).length > 0,
        ),
      creatives: associations
        .filter(({ lineItem }) => lineItem === item.name)
        .map((one) => ({ id: idOf(one), weight: weighted ? one.manualCreativeRotationWeight : undefined })),
    };
  });
}

async function stop(api: Api, order: MarkedOrder, part?: OrderPart): Promise<void> {
  if (!part) return discardOrders(api, [await api.get<Order>(api.name('orders', order.orderId))]);
  const name = api.name('lineItems', part.lineId);
  if (part.creativeId) {
    const served = (await activeOn(api, [name])).filter((one) => idOf(one) === part.creativeId);
    return api.act(COLLECTION, 'Deactivate', served);
  }
  const items = await itemsOf(api, order);
  await retire(items, items.among(new Set([name])));
}

export const reconciler = (link: Link): Reconciler => ({
  listOrders: (call) => ordersWhere(new Api(link, call), `displayName = ${quote('*]')} AND archived = false`),
  async findOrders(call, idEnd) {
    const found = await ordersWhere(new Api(link, call), `displayName = ${quote(`*${idEnd}]`)}`);
    return found.filter(({ buyId }) => buyId.endsWith(idEnd));
  },
  readLines: (call, order) => readLines(new Api(link, call), order),
  async readAdvertiserName(call, { advertiserId }) {
    const api = new Api(link, call);
    return (await api.get<Displayed>(api.name('companies', advertiserId))).displayName;
  },
  async readCreatives(call, { advertiserId }) {
    const api = new Api(link, call);
    const filter = `advertiser = ${quote(api.name('companies', advertiserId))}`;
    const creatives = await api.list<Displayed>('creatives', filter);
    return creatives.map((creative) => ({ id: idOf(creative), name: creative.displayName }));
  },
  stop: (call, order, part) => stop(new Api(link, call), order, part),
});
