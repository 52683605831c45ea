import { expect } from 'vitest';
import { ACCOUNT, banner, write } from '../../support/buyer.ts';
import { CPM, eventually, FLAT } from './desk.ts';
import type { Desk } from './desk.ts';
import { REVIEW_ABOVE } from './publishers.ts';
import type { Publisher } from './publishers.ts';

const LARGE = 1.5 * REVIEW_ABOVE;
const RAISED = 6000;

const raiseOf = ({ media_buy_id, packages }: any, budget: number) =>
  write({ media_buy_id, packages: [{ package_id: packages[0].package_id, budget }] });

async function submit(desk: Desk, tool: string, request: object): Promise<string> {
  const answer = await desk.send(tool, request);
  expect(answer.status).toBe('submitted');
  return answer.task_id;
}

/** A booking and a change that the ad server has yet to take: hand-offs for a person, or jobs during an outage. */
async function leaveUnentered(desk: Desk, buy: any) {
  const { kind, kevel } = desk.publisher;
  if (kind === 'mock') return undefined;
  if (kevel)
    kevel.faultFor = ({ method, path }) =>
      method !== 'GET' && path.includes('flight') ? 'failBefore' : undefined;
  const [booking, change] = await Promise.all([
    submit(desk, 'create_media_buy', desk.orderOf()),
    submit(desk, 'update_media_buy', raiseOf(buy, RAISED)),
  ]);
  if (!kevel) for (const id of [booking, change]) await desk.awaitApproval('handOff', id);
  return { booking, change };
}

/** A webhook that the buyer's server has refused at least once. */
async function leaveWebhook(desk: Desk, buy: any) {
  const { webhooks, receiver } = desk.publisher;
  webhooks.refusing = true;
  await desk.asStaff(buy, 'cancel', { reason: 'Unpaid.' });
  const sent = () =>
    receiver.received.find(({ body }) => body.includes(buy.media_buy_id) && body.includes('Unpaid.'))?.json;
  return eventually(sent);
}

/** Leaves work of every kind unfinished. */
export async function leaveWaiting(desk: Desk) {
  const push_notification_config = { url: desk.publisher.receiver.url };
  const request = desk.orderOf({ packages: [CPM] });
  const [raised, unentered, unpaid] = await Promise.all([
    desk.book({ packages: [CPM] }),
    desk.book({ packages: [CPM] }),
    desk.book({ packages: [CPM], push_notification_config }),
  ]);
  const retry = { request, buy: await desk.carryOut('create_media_buy', request) };

  const creativeId = `waits-${raised.media_buy_id}`;
  await desk.buyer.call('sync_creatives', write({ creatives: [banner({ creative_id: creativeId })] }));
  const large = desk.orderOf({ packages: [{ ...CPM, budget: LARGE }, FLAT], push_notification_config });
  const approvals = {
    creative: creativeId,
    mediaBuy: await submit(desk, 'create_media_buy', large),
    change: await submit(desk, 'update_media_buy', raiseOf(raised, LARGE)),
  };
  for (const [kind, id] of Object.entries(approvals)) await desk.awaitApproval(kind, id);
  const webhook = await leaveWebhook(desk, unpaid);
  return { retry, approvals, webhook, unentered: await leaveUnentered(desk, unentered) };
}

export type Waiting = Awaited<ReturnType<typeof leaveWaiting>>;

/** The task ends in one order on the ad server, with one line for each package, and in a buy of this budget. */
async function expectBooked(desk: Desk, taskId: string, budget: number) {
  const { media_buy_id } = await desk.finish(taskId);
  const { media_buys } = await desk.buyer.call('get_media_buys', {
    account: ACCOUNT,
    media_buy_ids: [media_buy_id],
  });
  expect(media_buys).toMatchObject([{ status: 'active', total_budget: budget }]);
  const held = desk.publisher.probe?.holdings(media_buy_id);
  if (!held) return;
  const { packages } = await desk.admin.call(`GET /media-buys/${media_buy_id}`);
  expect(held.orderIds).toHaveLength(1);
  expect(held.lines).toMatchObject(
    packages.map(({ adServerId, goal }: any) => ({ id: adServerId, serving: true, ...(goal && { goal }) })),
  );
}

export function endOutages({ kevel, webhooks }: Publisher) {
  if (kevel) kevel.faultFor = undefined;
  webhooks.refusing = false;
}

/** Ends the outages, decides the approvals, and checks that everything is done, and done once. */
export async function finishWaiting(desk: Desk, { retry, approvals, webhook, unentered }: Waiting) {
  const { webhooks } = desk.publisher;
  endOutages(desk.publisher);

  const replayed = await desk.carryOut('create_media_buy', retry.request);
  expect(replayed.media_buy_id).toBe(retry.buy.media_buy_id);

  for (const [kind, id] of Object.entries(approvals)) await desk.decide(kind, id);
  await expectBooked(desk, approvals.mediaBuy, LARGE + FLAT.budget);
  await expectBooked(desk, approvals.change, LARGE);
  const filters = { creative_ids: [approvals.creative] };
  const { creatives } = await desk.buyer.call('list_creatives', { account: ACCOUNT, filters });
  expect(creatives).toMatchObject([{ status: 'approved' }]);
  if (unentered) {
    await expectBooked(desk, unentered.booking, 10_000);
    await expectBooked(desk, unentered.change, RAISED);
  }

  await expect.poll(async () => (await desk.admin.call('GET /webhooks?state=pending')).items).toEqual([]);
  const accepted = (field: string, value: string) =>
    webhooks.accepted.filter((json) => json[field] === value);
  expect(accepted('idempotency_key', webhook.idempotency_key)).toEqual([webhook]);
  expect(accepted('task_id', approvals.mediaBuy).at(-1)).toMatchObject({ status: 'completed' });
  expect(await desk.admin.call('GET /approvals/count')).toMatchObject({ waiting: 0 });
}
