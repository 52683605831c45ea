import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Agent } from '../../agent.ts';
import { isObject } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { A2aError, taskEvent } from '../../model/wire/a2a.ts';
import type { A2aTransport } from '../../model/wire/a2a.ts';
import type { Tool } from '../../tools/tool.ts';
import { dispatch } from '../dispatch.ts';
import { RPC } from '../http/json-rpc.ts';
import { readParams, text } from './params.ts';
import type { A2aCall } from './params.ts';
import { readPush } from './push.ts';

const MOST_PARTS = 16;
const SHAPE =
  'Send exactly one data part, such as {"skill": "get_products", "input": {...}}. Text is not interpreted.';

const sendParams = z.object({
  message: z.object({
    contextId: text(256).nullish(),
    parts: z.array(z.looseObject({})).max(MOST_PARTS),
  }),
  configuration: z.looseObject({}).nullish(),
});

/** Every skill that a body names, however malformed the rest of it is. */
export function skillsIn(params: Body): unknown[] {
  const parts = isObject(params.message) && Array.isArray(params.message.parts) ? params.message.parts : [];
  return parts.map((part: unknown) => isObject(part) && isObject(part.data) && part.data.skill);
}

function invocationIn(agent: Agent, parts: Body[], profiled: boolean): { tool: Tool; request: Body } {
  const [part, ...others] = parts.filter((candidate) => typeof candidate.text !== 'string');
  if (!isObject(part?.data) || others.length > 0) throw new A2aError(RPC.params, SHAPE);
  // Clients from before the profile say `parameters`.
  const { skill, input, parameters, ...unknown } = part.data;
  const request = profiled ? input : (input ?? parameters ?? {});
  const ambiguous = parameters !== undefined && input !== undefined;
  if (typeof skill !== 'string' || !isObject(request) || ambiguous || Object.keys(unknown).length > 0)
    throw new A2aError(RPC.params, SHAPE);
  const tool = agent.tools.get(skill);
  if (!tool) throw new A2aError(RPC.params, `Unknown skill: ${skill.slice(0, 100)}`);
  return { tool, request };
}

export async function sendMessage(call: A2aCall): Promise<Body> {
  const { agent, caller, dialect, profiled } = call;
  const { message, configuration } = readParams(sendParams, call.params);
  const invocation = invocationIn(agent, message.parts, profiled);
  const contextId = message.contextId || randomUUID();
  const config = configuration?.taskPushNotificationConfig ?? configuration?.pushNotificationConfig;
  const transport: A2aTransport = { contextId, push: config ? readPush(call, config) : undefined };
  const { body, error } = await dispatch(agent, { door: 'a2a', caller, transport, ...invocation });
  // In plain A2A, the task is the durable one. In the profile, it is only the invocation, and has ended.
  const begun = !profiled && body.status === 'submitted' && !('task_type' in body);
  return taskEvent(dialect, {
    id: begun ? (body.task_id as string) : randomUUID(),
    contextId,
    // AdCP's own client speaks 0.3, and reads an answer only from a task that has ended.
    state: error ? 'failed' : begun && dialect === '1.0' ? 'submitted' : 'completed',
    timestamp: new Date().toISOString(),
    data: body,
  });
}
