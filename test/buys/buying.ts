import { vi } from 'vitest';
import { selectApprovals } from '../../agent/store/approvals.ts';
import { adminAt } from '../support/admin.ts';
import type { TestAgent } from '../support/agent.ts';
import { banner, displayPackage, order, write } from '../support/buyer.ts';

type Buyer = Pick<TestAgent, 'call' | 'refusal'>;

export const activeOrder = (changes: object = {}, pkg: object = {}) =>
  order({ packages: [displayPackage({ creatives: [banner()], ...pkg })], ...changes });

export const update = (buy: any, changes: object) => write({ media_buy_id: buy.media_buy_id, ...changes });

export const updatePackage = (buy: any, changes: object) =>
  update(buy, { packages: [{ package_id: buy.packages[0].package_id, ...changes }] });

export const readBack = async (buyer: Buyer, { media_buy_id }: any, extras: object = {}) =>
  (await buyer.call('get_media_buys', { media_buy_ids: [media_buy_id], ...extras })).media_buys[0];

const patiently = { timeout: 30_000, interval: 50 };

export const finished = (buyer: Buyer, { task_id }: any) =>
  vi.waitUntil(async () => {
    const task = await buyer.call('get_task_status', { task_id, include_result: true });
    return task.completed_at && task;
  }, patiently);

/** The newest approval that waits. */
export const waiting = ({ agent }: TestAgent) =>
  vi.waitUntil(async () => {
    return (await selectApprovals(agent.db, { status: 'waiting' }, 1))[0];
  }, patiently);

export const decide = async (agent: TestAgent, verb: 'approve' | 'reject', body: object = {}) =>
  adminAt(agent.url).call(`POST /approvals/${(await waiting(agent)).id}/${verb}`, body);
