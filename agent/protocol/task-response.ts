import { publicId } from '../ids.ts';
import type { Task } from '../sales/tasks/task.ts';
import type { Body } from '../tools/tool.ts';
import { failureBody } from './failure.ts';

/** What the call that began a task would answer now. */
export function taskResponse({ id, status, result, error, origin }: Task): Body {
  const outcome = error ? failureBody(error) : status === 'completed' ? result : { task_id: publicId(id) };
  return { status, context: origin.context, ...outcome, adcp_version: origin.version };
}
