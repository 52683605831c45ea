import { protocolOf } from '../../model/wire/task.ts';
import { findTask } from '../../sales/tasks/find.ts';
import type { Tool } from '../tool.ts';
import { taskView } from './task-view.ts';

interface Request {
  task_id: string;
  include_history?: boolean;
  include_result?: boolean;
}

export const getTaskStatus: Tool<Request> = {
  name: 'get_task_status',
  description:
    'Reads a task that another tool answered with as "submitted". Poll it until the status is completed, failed or rejected. ' +
    'Set include_result to get the answer that the tool would have given.',
  writes: false,
  async run({ agent, buyer }, request) {
    const task = await findTask(agent, buyer, request.task_id);
    const { result, origin, error } = task;
    return {
      ...taskView(task, request.include_history),
      protocol: protocolOf(task.type),
      error,
      result:
        request.include_result && result
          ? { status: 'completed', context: origin.context, ...result }
          : undefined,
    };
  },
};

export const getTask: Tool<Request> = {
  name: 'get_task',
  description: 'The older name of get_task_status, which always includes the result. Prefer that tool.',
  writes: false,
  requestSchema: { type: 'object', required: ['task_id'], properties: { task_id: { type: 'string' } } },
  run: (call, request) => getTaskStatus.run(call, { ...request, include_result: true }),
};
