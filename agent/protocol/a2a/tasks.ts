import { z } from 'zod';
import type { Body } from '../../model/json.ts';
import type { Task } from '../../model/task.ts';
import { A2A_ERROR, A2aError, taskOnWire, viewOf } from '../../model/wire/a2a.ts';
import { findTask } from '../../sales/tasks/find.ts';
import { selectTasks } from '../../store/tasks.ts';
import { pageAnswer, readOffsetPage } from '../../tools/page.ts';
import { readParams, text } from './params.ts';
import type { A2aCall } from './params.ts';

const listParams = z.object({
  contextId: z.literal('', 'is not a filter that this seller supports').optional(),
  status: z
    .string()
    .regex(/^TASK_STATE_[A-Z_]{1,20}$/)
    .optional(),
  statusTimestampAfter: z.iso.datetime({ offset: true }).optional(),
  pageSize: z.int().min(1).max(100).default(50),
  pageToken: text(100).optional(),
  includeArtifacts: z.boolean().default(false),
});

export function ownTask({ agent, caller }: A2aCall, idParam: unknown): Promise<Task> {
  const { id } = readParams(z.object({ id: text(256) }), { id: idParam });
  return findTask(agent, { ...caller, sandbox: caller.advertiser.sandbox }, id);
}

export async function getTask(call: A2aCall): Promise<Body> {
  return taskOnWire(call.dialect, viewOf(await ownTask(call, call.params.id)));
}

export async function cancelTask(call: A2aCall): Promise<never> {
  await ownTask(call, call.params.id);
  throw new A2aError(
    A2A_ERROR.notCancelable,
    'A task cannot be canceled. Cancel its media buy with update_media_buy.',
  );
}

export async function listTasks({ agent, caller, dialect, params }: A2aCall): Promise<Body> {
  const { status, statusTimestampAfter, pageSize, pageToken, includeArtifacts } = readParams(
    listParams,
    params,
  );
  const { size, offset } = readOffsetPage({ max_results: pageSize, cursor: pageToken || undefined });
  const state = status?.replace('TASK_STATE_', '').toLowerCase();
  const { tasks, total } = await selectTasks(
    agent.db,
    {
      advertiserId: caller.advertiser.id,
      statuses: state && state !== 'unspecified' ? [state] : undefined,
      updatedAfter: statusTimestampAfter,
    },
    { field: 'updated_at', direction: 'desc' },
    { offset, limit: size },
  );
  return {
    tasks: tasks.map((task) => ({
      ...taskOnWire(dialect, viewOf(task)),
      ...(!includeArtifacts && { artifacts: undefined }),
    })),
    nextPageToken: pageAnswer(offset + size < total ? offset + size : undefined).cursor ?? '',
    pageSize: size,
    totalSize: total,
  };
}
