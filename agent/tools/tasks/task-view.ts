import { publicId } from '../../model/ids.ts';
import type { Body } from '../../model/json.ts';
import { isFinished } from '../../model/task.ts';
import type { Task } from '../../model/task.ts';

export function taskView(task: Task, withHistory = false): Body {
  const answered = isFinished(task)
    ? [{ timestamp: task.updatedAt, type: 'response', data: task.result ?? { errors: [task.error] } }]
    : [];
  return {
    task_id: publicId(task.id),
    task_type: task.type,
    status: task.status,
    created_at: task.createdAt,
    updated_at: task.updatedAt,
    completed_at: isFinished(task) ? task.updatedAt : undefined,
    has_webhook: task.origin.webhook !== undefined,
    // The request itself is not kept, since it may hold webhook credentials.
    history: withHistory
      ? [
          {
            timestamp: task.createdAt,
            type: 'request',
            data: { task_type: task.type, context: task.origin.context },
          },
          ...answered,
        ]
      : undefined,
  };
}
