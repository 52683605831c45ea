import { chosenId } from '../../model/ids.ts';
import { protocolOf } from '../../model/wire/task.ts';
import { selectTasks } from '../../store/tasks.ts';
import type { TaskFilter, TaskOrder } from '../../store/tasks.ts';
import { pageAnswer, readOffsetPage } from '../page.ts';
import type { PageRequest } from '../page.ts';
import type { Tool } from '../tool.ts';
import { taskView } from './task-view.ts';

const TASK_TYPES = ['create_media_buy', 'update_media_buy', 'get_products', 'sync_creatives'];
const ORDER_FIELDS = {
  created_at: 'created_at',
  updated_at: 'updated_at',
  status: 'status',
  task_type: 'type',
  protocol: 'type',
} as const;

interface Request {
  filters?: Partial<
    Record<
      | 'protocol'
      | 'status'
      | 'task_type'
      | 'created_after'
      | 'created_before'
      | 'updated_after'
      | 'updated_before'
      | 'context_contains',
      string
    >
  > &
    Partial<Record<'protocols' | 'statuses' | 'task_types' | 'task_ids', string[]>> & {
      has_webhook?: boolean;
    };
  sort?: { field?: keyof typeof ORDER_FIELDS; direction?: TaskOrder['direction'] };
  include_history?: boolean;
  pagination?: PageRequest;
}

const either = (one?: string, many?: string[]): string[] | undefined =>
  one === undefined ? many : [one, ...(many ?? [])];

function readFilter(advertiserId: string, { filters = {} }: Request): TaskFilter {
  const [protocols, types] = [
    either(filters.protocol, filters.protocols),
    either(filters.task_type, filters.task_types),
  ];
  return {
    advertiserId,
    ids: filters.task_ids?.flatMap((id) => [id, chosenId(advertiserId, id)]),
    types: protocols ? (types ?? TASK_TYPES).filter((type) => protocols.includes(protocolOf(type))) : types,
    statuses: either(filters.status, filters.statuses),
    createdAfter: filters.created_after,
    createdBefore: filters.created_before,
    updatedAfter: filters.updated_after,
    updatedBefore: filters.updated_before,
    hasWebhook: filters.has_webhook,
    contextContains: filters.context_contains,
  };
}

export const listTasks: Tool<Request> = {
  name: 'list_tasks',
  description:
    'Lists the tasks that you were given, newest first, to find those still open after a restart. A call that was answered at once leaves none.',
  writes: false,
  async run({ agent, buyer }, request) {
    const { size, offset } = readOffsetPage(request.pagination);
    const { field = 'created_at', direction = 'desc' } = request.sort ?? {};
    const filter = { ...readFilter(buyer.advertiser.id, request), accountId: buyer.account?.id };
    const { tasks, total } = await selectTasks(
      agent.db,
      filter,
      { field: ORDER_FIELDS[field], direction },
      { offset, limit: size + 1 },
    );
    const page = tasks.slice(0, size);
    return {
      query_summary: {
        total_matching: total,
        returned: page.length,
        filters_applied: Object.keys(request.filters ?? {}),
        sort_applied: { field, direction },
      },
      tasks: page.map((task) => ({
        ...taskView(task, request.include_history),
        domain: protocolOf(task.type),
      })),
      pagination: pageAnswer(tasks.length > size ? offset + size : undefined, total),
    };
  },
};
