import type { Route } from '../../fake-server.ts';
import { checkInventory, checkLineItem } from './line-item-rules.ts';
import { pageOf } from './listing.ts';
import { activeCreativesOf, isServing, reserves, statusOf, viewOf } from './network.ts';
import type { Network } from './network.ts';
import { allowOnly, batchOf, compact, demand, demandFields, demandLength, N } from './rules.ts';

export function named(resources: any[], name: string) {
  const resource = resources.find((each) => each.name === name);
  demand(resource, 'NOT_FOUND', name, 404);
  return resource;
}

/** Sets each path of the mask to what the body has there, which may be nothing. */
export function masked(resource: any, body: any, mask: string | undefined) {
  demand(mask, 'REQUIRED', 'updateMask');
  const result = structuredClone(resource);
  for (const path of mask.split(',')) {
    const steps = path.split('.');
    const parent = steps.slice(0, -1).reduce((node, step) => (node[step] ??= {}), result);
    parent[steps.at(-1)!] = steps.reduce((node, step) => node?.[step], body);
  }
  return compact(result);
}

/** Checks every item before it changes any. */
export type Action = [check: (resource: any, body: any) => void, apply: (resource: any) => unknown];

export const actionRoute =
  (resources: any[], actions: Record<string, Action>, flags: Record<string, string[]> = {}): Route =>
  ({ body }, verb) => {
    const action = actions[verb];
    demand(action, 'NOT_FOUND', verb, 404);
    allowOnly(body, ['names', ...(flags[verb] ?? [])]);
    demand(body.names?.length, 'REQUIRED', 'names');
    const targets = body.names.map((name: string) => named(resources, name));
    for (const target of targets) action[0](target, body);
    for (const target of targets) action[1](target);
    return { body: {} };
  };

export function orderRoutes(network: Network): Record<string, Route> {
  const { orders, habits } = network;
  const itemsOf = (order: any) => network.lineItems.filter((item) => item.order === order.name);
  const waiting = (order: any) =>
    itemsOf(order).filter((item) => item.held.approval !== 'APPROVED' && !item.archived);
  const decide = (status: string, allowed: () => boolean): Action => [
    (order, flags) => {
      demand(allowed(), 'PERMISSION_DENIED', order.name, 403);
      demand(
        !order.archived && order.status !== 'DELETED' && waiting(order).length,
        'NOT_APPLICABLE',
        order.name,
      );
      for (const item of waiting(order)) checkInventory(network, item, flags);
    },
    (order) => {
      order.status = status;
      for (const item of waiting(order)) item.held.approval = status;
    },
  ];
  const archive = (archived: boolean): Action => [
    (order) =>
      demand(
        !!order.archived !== archived && !itemsOf(order).some((item) => isServing(network, item)),
        'NOT_APPLICABLE',
      ),
    (order) => [order, ...(archived ? itemsOf(order) : [])].map((each) => (each.archived = archived)),
  ];
  const remove: Action = [
    (order) => demand(order.status === 'DRAFT', 'NOT_APPLICABLE', order.name),
    (order) => {
      order.status = 'DELETED';
      for (const item of itemsOf(order)) network.lineItems.splice(network.lineItems.indexOf(item), 1);
    },
  ];
  const flags = ['allowOverbook', 'skipInventoryCheck'];
  return {
    [`GET /v1/${N}/orders`]: (request) =>
      pageOf(request, 'orders', orders, ['displayName', 'archived'], habits.longestPage),
    [`GET /v1/${N}/orders/{id}`]: (_, id) => ({ body: named(orders, `${N}/orders/${id}`) }),
    [`POST /v1/${N}/orders:batchCreate`]: ({ body }) => {
      const created = batchOf(body, 'order').map((order) => {
        demandFields(order, ['displayName', 'advertiser', 'trafficker']);
        demandLength(order.displayName, 255, 'displayName');
        demandLength(order.poNumber, 63, 'poNumber');
        named(network.companies, order.advertiser);
        demand(/\/users\/\d+$/.test(order.trafficker), 'NOT_FOUND', 'trafficker');
        const taken = orders.some(
          ({ displayName, status }) => displayName === order.displayName && status !== 'DELETED',
        );
        demand(!habits.uniqueNames || !taken, 'NOT_UNIQUE', 'displayName');
        return { ...order, name: network.nextName('orders'), status: 'DRAFT' };
      });
      orders.push(...created);
      return { body: { orders: created } };
    },
    [`POST /v1/${N}/orders:batch{verb}`]: actionRoute(
      orders,
      {
        Approve: decide('APPROVED', () => habits.mayApprove),
        SubmitForApproval: decide('PENDING_APPROVAL', () => true),
        Archive: archive(true),
        Unarchive: archive(false),
        Delete: remove,
      },
      { Approve: flags, SubmitForApproval: flags },
    ),
  };
}

export function lineItemRoutes(network: Network): Record<string, Route> {
  const { lineItems, habits } = network;
  const from =
    (statuses: string[], needsCreatives = false) =>
    (item: any) => {
      const status = statusOf(network, item);
      demand(status !== 'COMPLETED', 'HAS_COMPLETED', item.name);
      demand(!item.archived && statuses.includes(status), 'NOT_APPLICABLE', item.name);
      demand(
        !needsCreatives || activeCreativesOf(network, item).length,
        'HAS_NO_ACTIVE_CREATIVES',
        item.name,
      );
    };
  const paused = ['PAUSED', 'PAUSED_INVENTORY_RELEASED'];

  function create({ allowOverbook, skipInventoryCheck, ...item }: any) {
    checkLineItem(network, item);
    const order = named(network.orders, item.order);
    demand(!order.archived && order.status !== 'DELETED', 'NOT_APPLICABLE', 'order');
    demand(Date.parse(item.startTime) > Date.now(), 'START_DATE_TIME_IS_IN_PAST', 'startTime');
    demand(habits.maySetPriority || !item.priority, 'PERMISSION_DENIED', 'priority', 403);
    const taken = lineItems.some(
      (other) => other.order === item.order && other.displayName === item.displayName,
    );
    demand(!habits.uniqueNames || !taken, 'NOT_UNIQUE', 'displayName');
    const approval = order.status === 'APPROVED' && !habits.addedItemsAreDrafts ? 'APPROVED' : 'DRAFT';
    if (approval === 'APPROVED') checkInventory(network, item, { allowOverbook, skipInventoryCheck });
    return {
      ...compact(item),
      name: network.nextName('lineItems'),
      createTime: new Date().toISOString(),
      held: { approval },
    };
  }

  return {
    [`GET /v1/${N}/lineItems`]: (request) => {
      const { body } = pageOf(
        request,
        'lineItems',
        lineItems,
        ['order', 'externalLineItemId'],
        habits.longestPage,
      );
      return { body: { ...body, lineItems: body.lineItems?.map((item: any) => viewOf(network, item)) } };
    },
    [`POST /v1/${N}/lineItems:batchCreate`]: ({ body }) => {
      const created = batchOf(body, 'lineItem').map(create);
      lineItems.push(...created);
      return { body: { lineItems: created.map((item) => viewOf(network, item)) } };
    },
    [`PATCH /v1/${N}/lineItems/{id}`]: ({ body, query }, id) => {
      const item = named(lineItems, `${N}/lineItems/${id}`);
      const { allowOverbook, skipInventoryCheck, ...next } = masked(item, body, query.updateMask);
      const changes = (pattern: RegExp) => pattern.test(query.updateMask!);
      demand(!item.archived, 'NOT_APPLICABLE', item.name);
      demand(!changes(/\b(order|endTime|status|budget)\b/), 'CANNOT_UPDATE', 'updateMask');
      if (changes(/startTime/)) {
        demand(Date.parse(item.startTime) > Date.now(), 'ALREADY_STARTED', 'startTime');
        demand(Date.parse(next.startTime) > Date.now(), 'START_DATE_TIME_IS_IN_PAST', 'startTime');
      }
      checkLineItem(network, next);
      if (changes(/goal|Time|targeting/) && reserves(item)) {
        demand(!habits.pauseToEditReservation || !isServing(network, item), 'UPDATE_RESERVATION_NOT_ALLOWED');
        checkInventory(network, next, { allowOverbook, skipInventoryCheck });
      }
      lineItems[lineItems.indexOf(item)] = next;
      return { body: viewOf(network, next) };
    },
    [`POST /v1/${N}/lineItems:batch{verb}`]: actionRoute(
      lineItems,
      {
        Pause: [from(['READY', 'DELIVERING']), ({ held }) => (held.paused = true)],
        Resume: [from(paused, true), ({ held }) => Object.assign(held, { paused: false, released: false })],
        Activate: [from(['INACTIVE'], true), ({ held }) => (held.activated = true)],
        Release: [from(['PAUSED']), ({ held }) => (held.released = true)],
        Archive: [
          from([...paused, 'INACTIVE', 'DRAFT', 'PENDING_APPROVAL', 'DISAPPROVED']),
          (item) => (item.archived = true),
        ],
        Unarchive: [
          (item) => demand(item.archived && !named(network.orders, item.order).archived, 'NOT_APPLICABLE'),
          (item) => (item.archived = false),
        ],
      },
      { Resume: ['allowOverbook'] },
    ),
  };
}
