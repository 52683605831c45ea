import type { Agent } from '../../agent.ts';
import type { Job, JobKind } from '../../jobs/job.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { MarkedOrder } from '../../model/ad-server/reconciler.ts';
import type { Principal } from '../../model/audit.ts';
import { followClock } from '../../model/buy-status.ts';
import { AdcpError } from '../../model/errors.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { selectStoredBuy } from '../../store/media-buys.ts';
import { saveReconciled } from '../../store/reconciled.ts';
import { useReconciler } from '../buys/marked-order.ts';
import { givingWayToStops } from '../buys/overtake.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { Facts } from './facts.ts';
import { Obstacle } from './finding.ts';
import type { Disagreement, Found, Remedy } from './finding.ts';
import { inspectOrders } from './inspect.ts';
import { closeWaitingBooking, recordAdoption } from './record.ts';
import { failureOf } from './scan.ts';

export interface Decision {
  findingId: string;
  action: Remedy;
  principal: Principal;
  facts: Record<string, string>;
  /** The person vouches that what is unproven is this tenant's. */
  ours: boolean;
}

interface Settlement extends Decision {
  buyId: string;
  taskId: string;
  orders: MarkedOrder[];
  /** Saved before a stop begins, because half a stop no longer looks like the finding. */
  stopping?: Omit<Found, 'adopt'>;
}

/** The job holds the buy's lane, so it does not wait out an outage. Staff are told, and decide again. */
const MOST_ATTEMPTS = 4;

/** The finding that was decided on, if it still stands and allows the decision. */
export function decidedOn<One extends { view: Disagreement }>(findings: One[], decision: Decision): One {
  const finding = findings.find(({ view }) => view.id === decision.findingId);
  if (!finding) throw new AdcpError('CONFLICT', 'This finding has changed or is gone. Look again.');
  const { actions, obstacle, unproven } = finding.view;
  if (!actions.includes(decision.action))
    throw new AdcpError('INVALID_STATE', obstacle ?? 'Nothing of it serves, so there is nothing to stop.');
  if (unproven && !decision.ours)
    throw new AdcpError(
      'INVALID_STATE',
      "Nothing proves that this is this tenant's. Check, and confirm that it is.",
    );
  return finding;
}

export function audit(agent: Agent, tx: Transaction, decision: Decision, view: Disagreement): Promise<void> {
  const { kind, mediaBuyId, packageId, orderId, summary, unproven } = view;
  return agent.audit.record(tx, {
    operation: decision.action === 'adopt' ? 'reconcile.adopted' : 'reconcile.stopped',
    principal: decision.principal,
    details: { kind, mediaBuyId, packageId, orderId, summary, unproven, supplied: decision.facts },
  });
}

function conclude(
  agent: Agent,
  job: Job<Settlement>,
  { view, traced }: Omit<Found, 'adopt'>,
  write: (tx: Transaction) => Promise<void>,
): Promise<void> {
  return transaction(agent.db, async (tx) => {
    await job.finish(tx);
    await write(tx);
    if (traced) await saveReconciled(tx, traced, job.payload.action === 'adopt' ? 'adopted' : 'stopped');
    await audit(agent, tx, job.payload, view);
    await moveTask(agent, tx, job.payload.taskId, { status: 'completed' });
  });
}

async function stop(agent: Agent, job: Job<Settlement>, finding: Omit<Found, 'adopt'>): Promise<void> {
  const { stop: target, traced } = finding;
  if (target)
    await useReconciler(agent, job.signal, (reconciler, call) =>
      reconciler.stop(call, target.order, target.part),
    );
  await conclude(agent, job, finding, async (tx) => {
    if (traced && !traced.packageId) await closeWaitingBooking(agent, tx, traced.buyId);
  });
}

/** Looks again from inside the buy's lane, where nothing of ours can be changing it. */
async function settle(agent: Agent, job: Job<Settlement>, signal: AbortSignal): Promise<void> {
  const { payload } = job;
  if (payload.stopping) return stop(agent, job, payload.stopping);
  const stored = await selectStoredBuy(agent.db, payload.buyId);
  const clock = stored && followClock(stored, new Date().toISOString());
  const { adopt, ...finding } = decidedOn(
    await inspectOrders(agent, signal, clock?.buy, payload.orders),
    payload,
  );
  if (payload.action === 'stop') {
    await job.save(agent.db, { ...payload, stopping: finding });
    return stop(agent, job, finding);
  }
  const facts = new Facts(payload.facts);
  const adoption = await adopt?.(facts);
  facts.assertComplete();
  if (!adoption) throw new Obstacle('The ad server holds too little of it.');
  const context = { stored, clockSteps: clock?.history ?? [], principal: payload.principal };
  await conclude(agent, job, finding, (tx) => recordAdoption(agent, tx, adoption, context));
}

function refusalOf(agent: Agent, error: unknown, attempt: number): AdcpError | undefined {
  if (error instanceof AdcpError) return error;
  if (error instanceof Obstacle) return new AdcpError('INVALID_STATE', error.message);
  const permanent = isAdapterError(error) && error.kind === 'permanent';
  if (!permanent && attempt < MOST_ATTEMPTS) return undefined;
  return new AdcpError(permanent ? 'INVALID_STATE' : 'SERVICE_UNAVAILABLE', failureOf(agent, error));
}

async function settleOrFail(agent: Agent, job: Job<Settlement>, signal: AbortSignal): Promise<void> {
  try {
    await settle(agent, job, signal);
  } catch (thrown) {
    const refusal = !signal.aborted && refusalOf(agent, thrown, job.attempt);
    if (!refusal) throw thrown;
    const { buyId, taskId, principal, findingId, action } = job.payload;
    const details = { mediaBuyId: buyId, findingId, action, summary: refusal.message };
    await transaction(agent.db, async (tx) => {
      await job.finish(tx);
      await moveTask(agent, tx, taskId, { status: 'failed', error: refusal.wire });
      await agent.audit.record(tx, {
        operation: 'reconcile.failed',
        principal,
        error: refusal.wire.code,
        details,
      });
    });
  }
}

export const reconcileJob: JobKind<Settlement> = {
  name: 'reconcile',
  concurrency: 4,
  run: (agent, job) => givingWayToStops(agent, job, undefined, (signal) => settleOrFail(agent, job, signal)),
};
