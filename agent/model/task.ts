import type { WireError } from './errors.ts';

export type TaskStatus = 'submitted' | 'working' | 'completed' | 'failed' | 'rejected' | 'canceled';

export type AdcpVersion = '3.1' | '3.0';
export type Door = 'mcp' | 'a2a' | 'rest';

export interface WebhookTarget {
  url: string;
  token?: string;
  operation_id?: string;
  authentication?: { schemes: string[]; credentials: string };
}

/** How the request came, which decides how its outcome is told. */
export interface TaskOrigin {
  door?: Door;
  version?: AdcpVersion;
  context?: unknown;
  webhook?: WebhookTarget;
  /** The key that is freed when the task fails before the buyer was told of it. */
  idempotencyKey?: string;
  /** Whatever else the door needs later, such as an A2A context id. */
  transport?: Record<string, unknown>;
}

export interface Task {
  id: string;
  advertiserId: string;
  accountId?: string;
  sandbox: boolean;
  /** The tool that began it. */
  type: string;
  status: TaskStatus;
  /** Whether the buyer was given the id. A task that ends before that was simply the call's answer. */
  announced: boolean;
  mediaBuyId?: string;
  origin: TaskOrigin;
  result?: Record<string, unknown>;
  error?: WireError;
  createdAt: string;
  updatedAt: string;
}

export const isFinished = ({ status }: Pick<Task, 'status'>): boolean =>
  status !== 'submitted' && status !== 'working';
