import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';
import { newId } from '../../model/ids.ts';
import { isFinished } from '../../model/task.ts';
import { transaction } from '../../store/database.ts';
import { selectLanePayloads } from '../../store/jobs.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { insertTask } from '../../store/tasks.ts';
import { DRIFT_JOB, queueDriftCheck } from '../booking/drift.ts';
import { changeAsSeller } from '../booking/seller.ts';
import { laneOf } from '../buys/change.ts';
import { awaitTask } from '../tasks/lifecycle.ts';
import { subjectOf } from './finding.ts';
import { inspectTerms } from './inspect.ts';
import { audit, decidedOn, reconcileJob } from './job.ts';
import type { Decision } from './job.ts';
import { listOrders } from './listing.ts';
import { unreadable } from './scan.ts';

const LISTING_KEPT_MS = 600_000;
const POLL_MS = 50;

async function driftIsAdopted({ db, timing }: Agent, buyId: string): Promise<boolean> {
  for (const deadline = Date.now() + timing.answerWithinMs; Date.now() < deadline; await sleep(POLL_MS))
    if ((await selectLanePayloads(db, laneOf(buyId), DRIFT_JOB)).length === 0) return true;
  return false;
}

/** The ad server's terms are adopted either way. To stop the buy is then to hold it, as staff can any other. */
async function settleTerms(agent: Agent, buyId: string, decision: Decision): Promise<boolean> {
  const buy = await selectBuy(agent.db, buyId);
  const views = buy
    ? await inspectTerms(agent, agent.closing, buy).catch((error: unknown) => unreadable(agent, error))
    : [];
  const { view } = decidedOn(
    views.map((one) => ({ view: one })),
    decision,
  );
  await transaction(agent.db, async (tx) => {
    await queueDriftCheck(agent, tx, buyId);
    await audit(agent, tx, decision, view);
  });
  if (decision.action === 'adopt') return driftIsAdopted(agent, buyId);
  return isFinished(await changeAsSeller(agent, decision.principal, buyId, { paused: true }));
}

/** Adopts or stops one finding. Throws when that is refused, and gives false while its job is still at work. */
export async function settle(agent: Agent, decision: Decision): Promise<boolean> {
  if (agent.config.adapter.dryRun)
    throw new AdcpError('INVALID_STATE', 'The adapter is in dry run, so nothing can be adopted or stopped.');
  const { buyId, kind } = subjectOf(decision.findingId);
  if (kind === 'changed') return settleTerms(agent, buyId, decision);
  const ordersOf = async (since?: number) =>
    (
      await listOrders(agent, agent.closing, since).catch((error: unknown) => unreadable(agent, error))
    ).orders.get(buyId);
  const orders = (await ordersOf(Date.now() - LISTING_KEPT_MS)) ?? (await ordersOf()) ?? [];
  const taskId = newId('task');
  await transaction(agent.db, async (tx) => {
    // It is no advertiser's, so no buyer can read it.
    const owner = { advertiserId: '', sandbox: false, announced: false, origin: {} };
    await insertTask(tx, { ...owner, id: taskId, type: reconcileJob.name, status: 'working' });
    await agent.jobs.enqueue(
      tx,
      reconcileJob.name,
      { ...decision, buyId, taskId, orders },
      { lane: laneOf(buyId) },
    );
  });
  const task = await awaitTask(agent, taskId);
  if (task.error) throw AdcpError.fromWire(task.error);
  return isFinished(task);
}
