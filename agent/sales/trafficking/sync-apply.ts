import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { Buyer } from '../../model/buyer.ts';
import { libraryOf } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import type { Task } from '../../model/task.ts';
import { archiveCreatives } from '../../store/creatives.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import { refreshBuysOf } from '../buys/refresh.ts';
import { withdrawReview } from '../creatives/review-request.ts';
import { usesOf } from '../creatives/uses.ts';
import { awaitTask } from '../tasks/lifecycle.ts';
import { queueAssignments } from './assignments.ts';
import { saveCreatives } from './save.ts';
import type { SyncItem } from './sync-item.ts';
import type { SyncPlan } from './sync-plan.ts';

/** A sync that the library has, and the tasks that take it to the ad server. */
export interface AppliedSync {
  items: SyncItem[];
  refreshes: string[];
  assignments: { taskId: string; packageIds: string[] }[];
}

async function archive(agent: Agent, tx: Transaction, buyer: Buyer, ids: string[]): Promise<string[]> {
  if (ids.length === 0) return [];
  const owner = libraryOf(buyer);
  await lockCreativeUse(tx, owner, 'library');
  await archiveCreatives(tx, owner, ids);
  for (const id of ids) await withdrawReview(tx, { ...owner, id });
  await agent.audit.record(tx, {
    operation: 'creative.archived',
    principal: principalOf(buyer.advertiser),
    details: { ...owner, creativeIds: ids, summary: `${ids.length} left out of a sync, and archived` },
  });
  return refreshBuysOf(agent, tx, owner, ids);
}

export async function applySync(
  agent: Agent,
  tx: Transaction,
  buyer: Buyer,
  plan: SyncPlan,
): Promise<AppliedSync> {
  const creatives = plan.items.flatMap(({ creative }) => creative ?? []);
  const { revisions, taskIds } = await saveCreatives(agent, tx, principalOf(buyer.advertiser), creatives);
  const deleted = plan.items.filter(({ action }) => action === 'deleted').map(({ id }) => id);
  const refreshes = [...taskIds, ...(await archive(agent, tx, buyer, deleted))];
  const items = plan.items.map((item) => {
    const saved = revisions.find(({ creative }) => creative.id === item.id);
    return saved
      ? { ...item, action: saved.action, changes: saved.changes, status: saved.creative.status }
      : item;
  });
  return { items, refreshes, assignments: await queueAssignments(agent, tx, plan.changes) };
}

const UNDER_WAY = new AdcpError(
  'SERVICE_UNAVAILABLE',
  'Not confirmed yet: the assignment is on its way to the ad server, and get_media_buys shows it once it is there.',
).wire;

const faultOf = ({ status, error }: Task): WireError | undefined =>
  status === 'completed' ? undefined : (error ?? UNDER_WAY);

function refreshWarning({ status, error, mediaBuyId }: Task): string[] {
  if (status === 'completed') return [];
  return [
    `Media buy ${publicId(mediaBuyId ?? '')} does not have this change ${error ? `in full. ${error.message}` : 'yet. It is on its way to the ad server.'}`,
  ];
}

/** Waits for the ad server, so that nothing is reported as assigned or replaced which it does not have. */
export async function settleSync(agent: Agent, buyer: Buyer, applied: AppliedSync): Promise<SyncItem[]> {
  const [refreshes, assigned] = await Promise.all([
    Promise.all(applied.refreshes.map((id) => awaitTask(agent, id))),
    Promise.all(
      applied.assignments.map(async ({ taskId, packageIds }) => {
        const fault = faultOf(await awaitTask(agent, taskId));
        return fault ? packageIds.map((packageId) => [packageId, fault] as const) : [];
      }),
    ),
  ]);
  const faults = new Map(assigned.flat());
  const troubled = refreshes.filter(({ status }) => status !== 'completed');
  const changed = applied.items.filter(({ action }) => action !== 'unchanged' && action !== 'failed');
  const uses = await usesOf(
    agent.db,
    libraryOf(buyer),
    troubled.length > 0 ? changed.map(({ id }) => id) : [],
  );
  return applied.items.map((item) => {
    const own = troubled.filter(({ mediaBuyId }) =>
      uses.get(item.id)?.some(({ buyId }) => buyId === mediaBuyId),
    );
    const failed = [...faults].filter(([packageId]) => item.assignedTo?.includes(packageId));
    return {
      ...item,
      warnings: [...(item.warnings ?? []), ...own.flatMap(refreshWarning)],
      assignedTo: item.assignedTo?.filter((packageId) => !faults.has(packageId)),
      assignmentErrors: new Map([...(item.assignmentErrors ?? []), ...failed]),
    };
  });
}
