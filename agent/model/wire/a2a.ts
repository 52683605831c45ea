// A2A 1.0 and 0.3 say the same things in different words. This file knows both; the rest of the door knows neither.
import { publicId } from '../ids.ts';
import type { Body } from '../json.ts';
import { isFinished } from '../task.ts';
import type { Task, TaskStatus, WebhookTarget } from '../task.ts';
import { taskResponse } from './task.ts';

export type Dialect = '1.0' | '0.3';

export const PROFILE = 'https://adcontextprotocol.org/extensions/adcp/v3';

export const A2A_ERROR = {
  taskNotFound: -32_001,
  notCancelable: -32_002,
  unsupported: -32_004,
  noExtendedCard: -32_007,
  version: -32_009,
};

export class A2aError extends Error {
  override readonly name = 'A2aError';
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** A push notification registered in A2A's own way, which is answered in A2A's own shape. */
export interface Push {
  id: string;
  dialect: Dialect;
  target: WebhookTarget;
}

/** What a task keeps in `origin.transport`. */
export type A2aTransport = { contextId?: string; push?: Push };

export const transportOf = ({ origin }: Task): A2aTransport => origin.transport ?? {};

export interface TaskView {
  id: string;
  contextId: string;
  state: TaskStatus;
  timestamp: string;
  /** An AdCP response. */
  data: Body;
  /** The state of the durable task behind it, if there is one. */
  adcpStatus?: TaskStatus;
}

export function viewOf(task: Task): TaskView {
  const [id, { status, updatedAt }] = [publicId(task.id), task];
  const data = { ...taskResponse(task), task_id: id };
  return {
    id,
    contextId: transportOf(task).contextId ?? id,
    state: status,
    timestamp: updatedAt,
    data,
    adcpStatus: status,
  };
}

const stateName = (dialect: Dialect, state: TaskStatus): string =>
  dialect === '0.3' ? state : `TASK_STATE_${state.toUpperCase()}`;

export function taskOnWire(
  dialect: Dialect,
  { id, contextId, state, timestamp, data, adcpStatus }: TaskView,
): Body {
  const kind = (name: string): Body => (dialect === '0.3' ? { kind: name } : {});
  const text = (data.adcp_error as { message: string } | undefined)?.message;
  const parts = [...(text ? [{ ...kind('text'), text }] : []), { ...kind('data'), data }];
  // AdCP clients read an open task's data from its status, and a finished task's from its artifact.
  const message = isFinished({ status: state })
    ? undefined
    : {
        ...kind('message'),
        messageId: `${id}-${state}`,
        role: dialect === '0.3' ? 'agent' : 'ROLE_AGENT',
        taskId: id,
        contextId,
        parts,
      };
  return {
    ...kind('task'),
    id,
    contextId,
    status: { state: stateName(dialect, state), timestamp, message },
    artifacts: [{ artifactId: 'adcp-result', parts, metadata: adcpStatus && { adcp_status: adcpStatus } }],
  };
}

/** As the answer to a message, and as a push notification. */
export function taskEvent(dialect: Dialect, view: TaskView): Body {
  return dialect === '0.3' ? taskOnWire(dialect, view) : { task: taskOnWire(dialect, view) };
}

/** Never with its secrets. */
export function pushOnWire(dialect: Dialect, task: Task, { id, target: { url } }: Push): Body {
  const taskId = publicId(task.id);
  return dialect === '0.3' ? { taskId, pushNotificationConfig: { id, url } } : { taskId, id, url };
}
