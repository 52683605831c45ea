import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import { AdapterError, isAdapterError } from '../../model/ad-server/errors.ts';
import type { HandOff } from '../../model/ad-server/records.ts';
import { dryRunId, isDryRunId, isMarked } from '../markers.ts';
import { companyOf } from './advertisers.ts';
import type { Api } from './api.ts';
import { refusal } from './failures.ts';
import { reservationFlagsOf } from './line-item-draft.ts';
import { retire } from './line-item-states.ts';
import { displayNameOf, markedWith } from './names.ts';
import { isUnapproved, OrderItems } from './order-items.ts';
import { idOf, oldestFirst } from './resources.ts';
import type { Buy, Named, Order, Package } from './resources.ts';

const LONGEST_PO_NUMBER = 63;

export async function findOrders(api: Api, buy: Buy): Promise<Order[]> {
  const orders = await api.list<Order>('orders', `${markedWith(buy.id)} AND archived = false`);
  return oldestFirst(orders).filter(
    ({ displayName, status }) => isMarked(displayName, buy.id) && status !== 'DELETED',
  );
}

export async function traffickerOf(api: Api): Promise<string> {
  const { traffickerId } = api.settings;
  if (traffickerId) return api.name('users', traffickerId);
  return api.remember('trafficker', async () => (await api.get<Named>(api.name('users', 'me'))).name);
}

export async function checkOrder(api: Api, { currency, poNumber = '' }: Buy): Promise<void> {
  if (poNumber.length > LONGEST_PO_NUMBER)
    throw refusal(
      'INVALID_REQUEST',
      `Ad Manager takes a po_number of at most ${LONGEST_PO_NUMBER} characters.`,
      'po_number',
    );
  const { currencyCode, secondaryCurrencyCodes = [] } = await api.network();
  if (![currencyCode, ...secondaryCurrencyCodes].includes(currency))
    throw refusal('CONFIGURATION_ERROR', `The publisher's Ad Manager network does not take ${currency}.`);
}

export async function createOrder(api: Api<AdvertiserCall>, buy: Buy): Promise<Named> {
  const order = {
    displayName: displayNameOf(api.settings.orderName, api.call, buy),
    advertiser: await companyOf(api),
    trafficker: await traffickerOf(api),
    appliedTeams: api.settings.teamIds?.map((id) => api.name('teams', id)),
    poNumber: buy.poNumber,
    notes: `Booked through Avails for ${buy.brandDomain}. Keep [${buy.id}] at the end of the name.`,
  };
  const { orders: [created] = [] } = await api.send<{ orders?: Named[] }>({
    method: 'POST',
    path: `${api.root}/orders:batchCreate`,
    json: { requests: [{ parent: api.root, order }] },
    dryRunReply: { orders: [{ name: api.name('orders', dryRunId(buy.id)) }] },
  });
  if (!created)
    throw new AdapterError('retry', 'Ad Manager did not return the order that it was asked to create.');
  return created;
}

/** Approving reserves the inventory. Nothing serves until it has a creative. */
export async function approve(order: OrderItems, packages: Package[]): Promise<HandOff | undefined> {
  const { api } = order;
  const waiting = order.linesOf(packages).filter(({ item }) => isUnapproved(item));
  if (!waiting.length) return undefined;
  if (waiting.some(({ item }) => item.status === 'DISAPPROVED'))
    throw refusal('POLICY_VIOLATION', 'The publisher disapproved the order in Ad Manager.');
  const flags = reservationFlagsOf(waiting.map(({ pkg }) => pkg));
  if (api.settings.orderApproval === 'Manual') {
    if (waiting.some(({ item }) => item.status === 'DRAFT'))
      await api.act('orders', 'SubmitForApproval', [order], flags);
    if (api.call.dryRun) return undefined;
    const details = { networkCode: api.settings.networkCode, ...order.idsOf(packages) };
    const instructions = `Approve order ${details.orderId} in Ad Manager, then finish this task.`;
    return { handOff: { title: 'Approve the order in Ad Manager', instructions, details, needsIds: false } };
  }
  await api.act('orders', 'Approve', [order], flags);
  if (api.call.dryRun) return undefined;
  await order.refresh();
  if (order.linesOf(packages).some(({ item }) => isUnapproved(item)))
    throw new AdapterError('retry', 'Ad Manager does not yet show the order as approved.');
  return undefined;
}

export async function retireOrder(order: OrderItems): Promise<void> {
  const { api } = order;
  await retire(order, order.all);
  try {
    if (isDryRunId(idOf(order)) || !(await api.get<Order>(order.name)).archived)
      await api.act('orders', 'Archive', [order]);
  } catch (error) {
    // Its line items are stopped, which is what counts.
    if (!isAdapterError(error) || error.kind === 'retry') throw error;
    api.call.log.warn(
      { order: order.name, reason: error.message },
      'A canceled order could not be archived.',
    );
  }
}

/** Stops orders that no buy will use. A draft is deleted, which leaves nothing for people to wonder at. */
export async function discardOrders(api: Api, orders: Order[]): Promise<void> {
  for (const order of orders) {
    if (order.status === 'DRAFT') await api.act('orders', 'Delete', [order]);
    else await retireOrder(await OrderItems.read(api, { orderId: idOf(order), packages: {} }));
    if (!api.call.dryRun) api.call.audit('order.discard', { orderId: idOf(order), name: order.displayName });
  }
}
