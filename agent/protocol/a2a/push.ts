import { z } from 'zod';
import type { Body } from '../../model/json.ts';
import type { Task } from '../../model/task.ts';
import { A2A_ERROR, A2aError, pushOnWire, transportOf } from '../../model/wire/a2a.ts';
import type { Push } from '../../model/wire/a2a.ts';
import { updateOpenTask } from '../../store/tasks.ts';
import { checkWebhookTarget } from '../../tools/webhook-target.ts';
import { readParams, text } from './params.ts';
import type { A2aCall } from './params.ts';
import { ownTask } from './tasks.ts';

const scheme = z.preprocess(
  (name) => (name === 'bearer' ? 'Bearer' : name),
  z.enum(['Bearer', 'HMAC-SHA256']),
);

const pushConfig = z.object({
  id: text(256).nullish(),
  url: text(2048),
  token: z
    .string()
    .regex(/^[\x21-\x7e]{0,4096}$/, 'must be at most 4096 visible ASCII characters')
    .nullish(),
  operation_id: text(256).optional(),
  authentication: z
    .union(
      [
        z.object({ schemes: z.tuple([scheme]), credentials: text(4096).min(1) }),
        z
          .object({ scheme, credentials: text(4096).min(1) })
          .transform((one) => ({ schemes: [one.scheme], credentials: one.credentials })),
      ],
      'must have credentials and one scheme, Bearer or HMAC-SHA256',
    )
    .nullish(),
});

export function readPush({ agent, dialect }: A2aCall, config: unknown): Push {
  const { id, token, authentication, ...rest } = readParams(pushConfig, config);
  const target = { ...rest, token: token || undefined, authentication: authentication ?? undefined };
  checkWebhookTarget(agent, target, 'pushNotificationConfig');
  return { id: id || 'default', dialect, target };
}

/** False when the task has finished. */
async function keepPush({ agent }: A2aCall, task: Task, push: Push | undefined): Promise<boolean> {
  const origin = { ...task.origin, transport: { ...transportOf(task), push } };
  return (await updateOpenTask(agent.db, task.id, { origin })) !== undefined;
}

/** In 0.3, `id` names the task. In 1.0 it names the configuration. */
async function registered(call: A2aCall): Promise<{ task: Task; push?: Push }> {
  const { id, taskId, pushNotificationConfigId } = call.params;
  const task = await ownTask(call, call.dialect === '0.3' ? id : taskId);
  const [{ push }, wanted] = [transportOf(task), call.dialect === '0.3' ? pushNotificationConfigId : id];
  return { task, push: !wanted || wanted === push?.id ? push : undefined };
}

export async function setPush(call: A2aCall): Promise<Body> {
  const task = await ownTask(call, call.params.taskId);
  const push = readPush(call, call.dialect === '0.3' ? call.params.pushNotificationConfig : call.params);
  if ((transportOf(task).push ?? push).id !== push.id)
    throw new A2aError(
      A2A_ERROR.unsupported,
      'A task has one push notification configuration. Replace it by its id, or delete it first.',
    );
  if (await keepPush(call, task, push)) return pushOnWire(call.dialect, task, push);
  throw new A2aError(A2A_ERROR.unsupported, 'The task has finished, so nothing more will be sent.');
}

export async function getPush(call: A2aCall): Promise<Body> {
  const { task, push } = await registered(call);
  if (push) return pushOnWire(call.dialect, task, push);
  throw new A2aError(A2A_ERROR.taskNotFound, 'The task has no such push notification configuration.');
}

export async function listPush(call: A2aCall): Promise<unknown> {
  const { task, push } = await registered(call);
  const configs = push ? [pushOnWire(call.dialect, task, push)] : [];
  return call.dialect === '0.3' ? configs : { configs, nextPageToken: '' };
}

export async function deletePush(call: A2aCall): Promise<unknown> {
  const { task, push } = await registered(call);
  if (push) await keepPush(call, task, undefined);
  return call.dialect === '0.3' ? null : {};
}
