import { vi } from 'vitest';
import { adminAt } from '../../support/admin.ts';
import { buyerAt, displayPackage, order, write } from '../../support/buyer.ts';
import { ADMIN_TOKEN, tokenOf } from '../../support/tokens.ts';
import { DAY_MS } from './clock.ts';
import { TIME_ZONE } from './publishers.ts';
import type { Publisher } from './publishers.ts';

export const ASSIGNED = { creative_assignments: [{ creative_id: 'banner' }] };
export const CPM = displayPackage(ASSIGNED);
export const AUCTION = displayPackage({
  ...ASSIGNED,
  pricing_option_id: 'auction',
  budget: 2000,
  bid_price: 6.35,
});
export const FLAT = displayPackage({ ...ASSIGNED, pricing_option_id: 'flat', budget: 3000 });

/** Polls until `look` finds something, also outside a test. */
export const eventually = <T>(look: () => T | Promise<T>) =>
  vi.waitUntil(look, { timeout: 120_000, interval: 100 });

/** Where an agent listens, in the form that `avails dev --json` prints. A pod has the usual test tokens. */
export interface Address {
  url: string;
  adminToken?: string;
  tokens?: Record<string, string>;
}

/** What a publisher's buyers and staff do, all through one agent. */
export function deskAt(publisher: Publisher, { url, adminToken = ADMIN_TOKEN, tokens }: Address) {
  const { clock, kevel, staff } = publisher;
  const admin = adminAt(url, { authorization: `Bearer ${adminToken}` });
  const as = (id: string) => buyerAt(url, publisher.issuedTokens[id] ?? tokens?.[id] ?? tokenOf(id));
  const buyer = as('acme');

  const waiting = async (kind: string): Promise<any[]> =>
    (await admin.call(`GET /approvals?status=waiting&kind=${kind}`)).items;
  const approvalOf = async (kind: string, id: string) =>
    (await waiting(kind)).find(({ taskId, subjectId }) => taskId === id || subjectId === id);
  const awaitApproval = (kind: string, id: string) => eventually(() => approvalOf(kind, id));

  /** The result of a task, with its hand-offs entered on the way. */
  async function finish(taskId: string, caller = buyer) {
    const task = await eventually(async () => {
      const handOff = await approvalOf('handOff', taskId);
      if (handOff) {
        const ids = staff.person({ title: handOff.title, ...handOff.details });
        await admin.call(`POST /approvals/${handOff.id}/approve`, { ids });
      }
      const found = await caller.call('get_task_status', { task_id: taskId, include_result: true });
      return !['submitted', 'working'].includes(found.status) && found;
    });
    if (task.status !== 'completed') throw new Error(`A task did not complete: ${JSON.stringify(task)}`);
    return task.result;
  }

  async function send(tool: string, request: object, caller = buyer) {
    const answer = await caller.call(tool, request);
    if (answer.task_id && caller === buyer) publisher.taskIds.push(answer.task_id);
    return answer;
  }

  async function carryOut(tool: string, request: object, caller = buyer) {
    const answer = await send(tool, request, caller);
    return answer.status === 'submitted' ? finish(answer.task_id, caller) : answer;
  }

  const orderOf = (changes: object = {}) =>
    order({ end_time: clock.inDays(30), packages: [CPM, AUCTION, FLAT], ...changes });

  return {
    publisher,
    url,
    admin,
    as,
    buyer,
    waiting,
    awaitApproval,
    finish,
    send,
    carryOut,
    orderOf,
    /** By default a package of each way to pay, serving for 30 days. */
    book: (changes?: object, caller = buyer) => carryOut('create_media_buy', orderOf(changes), caller),
    change: ({ media_buy_id }: any, changes: object) =>
      carryOut('update_media_buy', write({ media_buy_id, ...changes })),
    async decide(kind: string, id: string, verdict = 'approve', body?: object) {
      await admin.call(`POST /approvals/${(await awaitApproval(kind, id)).id}/${verdict}`, body);
    },
    async asStaff({ media_buy_id }: any, action: string, body?: object) {
      const { applied, taskId } = await admin.call(`POST /media-buys/${media_buy_id}/${action}`, body);
      if (applied) return;
      if (publisher.kind === 'manual') {
        const { id, title, details } = await awaitApproval('handOff', taskId);
        await admin.call(`POST /approvals/${id}/approve`, { ids: staff.person({ title, ...details }) });
      }
      const status = { pause: 'paused', resume: 'active', cancel: 'canceled' }[action];
      await eventually(async () => (await admin.call(`GET /media-buys/${media_buy_id}`)).status === status);
    },
    /** Has each package deliver on an earlier day. The simulator needs no telling. */
    async deliver({ media_buy_id }: any, daysAgo: number, impressions: number) {
      const day = new Date(clock.now() - daysAgo * DAY_MS).toLocaleDateString('en-CA', {
        timeZone: TIME_ZONE,
      });
      const { packages } = await admin.call(`GET /media-buys/${media_buy_id}`);
      for (const { adServerId } of packages) kevel?.probe.deliver(adServerId, day, impressions);
      if (publisher.kind !== 'manual') return;
      const rows = packages.map(({ id, pricingModel, rate }: any) => ({
        packageId: id,
        day,
        impressions,
        clicks: 7,
        spend: pricingModel === 'flat_rate' ? 100 : Math.round((rate.amount * impressions) / 10) / 100,
      }));
      await admin.call(`PUT /media-buys/${media_buy_id}/delivery`, { rows });
    },
  };
}

export type Desk = ReturnType<typeof deskAt>;
