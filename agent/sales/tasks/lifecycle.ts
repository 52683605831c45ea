import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import { isFinished } from '../../model/task.ts';
import type { Task } from '../../model/task.ts';
import { queueTaskWebhook } from '../../outbox/index.ts';
import { afterCommit } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { freeKey } from '../../store/idempotency.ts';
import { completeUnannouncedTask, selectTask, updateOpenTask } from '../../store/tasks.ts';
import type { TaskChange } from '../../store/tasks.ts';

const POLL_MS = 200;

const waitersOf = perAgent(() => new Map<string, Set<(task?: Task) => void>>());

function wakeWaiters(agent: Agent, id: string, task: Task | undefined): void {
  for (const wake of waitersOf(agent).get(id) ?? []) wake(task);
}

/** Moves an open task on, and tells its buyer. Returns nothing when it had already finished. */
export async function moveTask(
  agent: Agent,
  tx: Transaction,
  id: string,
  change: TaskChange,
): Promise<Task | undefined> {
  const task = await updateOpenTask(tx, id, change);
  if (!task) return undefined;
  const { advertiserId, accountId = '', origin } = task;
  if (task.announced && isFinished(task)) await queueTaskWebhook(agent, tx, task);
  // Only successes are replayed. A buyer who was given the task, though, must get that same task again.
  if (!task.announced && task.error && origin.idempotencyKey)
    await freeKey(tx, { advertiserId, accountId, key: origin.idempotencyKey }, id);
  afterCommit(tx, () => wakeWaiters(agent, id, task));
  return task;
}

/**
 * Completes a task. While its caller waits on this replica, it is taken to be unannounced, which saves a round trip.
 * Should that be wrong, the transaction fails with `wasAnnounced`, and is to be run again with `announced`.
 */
export async function completeTask(
  agent: Agent,
  tx: Transaction,
  id: string,
  result: Task['result'],
  announced = false,
): Promise<void> {
  if (announced || !waitersOf(agent).has(id)) {
    await moveTask(agent, tx, id, { status: 'completed', result });
    return;
  }
  const completed = await completeUnannouncedTask(tx, id, result);
  afterCommit(tx, () => wakeWaiters(agent, id, completed()));
}

/** Resolves with the task when this replica moves it, and with nothing after a while. */
function nextMove(agent: Agent, id: string, withinMs: number): Promise<Task | undefined> {
  const waiters = waitersOf(agent);
  return new Promise((resolve) => {
    const wake = (task?: Task): void => {
      clearTimeout(timer);
      waiters.get(id)?.delete(wake);
      if (waiters.get(id)?.size === 0) waiters.delete(id);
      resolve(task);
    };
    const timer = setTimeout(wake, withinMs);
    waiters.set(id, (waiters.get(id) ?? new Set()).add(wake));
  });
}

/** Waits until a task has finished or waits for a person, but no longer than a caller should. */
export async function awaitTask(agent: Agent, id: string): Promise<Task> {
  const deadline = Date.now() + agent.timing.answerWithinMs;
  for (;;) {
    const task =
      (await nextMove(agent, id, Math.min(POLL_MS, deadline - Date.now()))) ??
      (await selectTask(agent.db, id));
    if (!task) throw new Error(`Task ${id} has vanished.`);
    if (task.status !== 'working' || task.announced || Date.now() >= deadline) return task;
  }
}

/** Commits to answering with the task's id, unless it finishes first. One write decides, so no outcome is told twice or never. */
export async function announceTask(agent: Agent, task: Task): Promise<Task> {
  if (task.announced || isFinished(task)) return task;
  return (
    (await updateOpenTask(agent.db, task.id, { announced: true })) ??
    (await selectTask(agent.db, task.id)) ??
    task
  );
}
