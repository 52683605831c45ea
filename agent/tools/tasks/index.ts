import type { Feature } from '../tool.ts';
import { getTask, getTaskStatus } from './get-task-status.ts';
import { listTasks } from './list-tasks.ts';

export const tasks: Feature = { tools: [getTaskStatus, getTask, listTasks] };
