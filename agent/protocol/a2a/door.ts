import type { Request, Response } from 'express';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';
import { A2A_ERROR, A2aError, PROFILE } from '../../model/wire/a2a.ts';
import { admit } from '../auth/admit.ts';
import { asRpcRequest, requirePost, RPC } from '../http/json-rpc.ts';
import { sendJson } from '../http/refusal.ts';
import { countCall } from '../rate-limit.ts';
import type { A2aCall } from './params.ts';
import { deletePush, getPush, listPush, setPush } from './push.ts';
import { sendMessage, skillsIn } from './send-message.ts';
import { cancelTask, getTask, listTasks } from './tasks.ts';

const noStreaming = (): Promise<never> =>
  Promise.reject(new A2aError(A2A_ERROR.unsupported, 'This agent does not stream.'));
const noExtendedCard = (): Promise<never> =>
  Promise.reject(new A2aError(A2A_ERROR.noExtendedCard, 'This agent has no extended card.'));

const METHODS: [current: string, older: string | undefined, run: (call: A2aCall) => Promise<unknown>][] = [
  ['SendMessage', 'message/send', sendMessage],
  ['GetTask', 'tasks/get', getTask],
  ['ListTasks', undefined, listTasks],
  ['CancelTask', 'tasks/cancel', cancelTask],
  ['CreateTaskPushNotificationConfig', 'tasks/pushNotificationConfig/set', setPush],
  ['GetTaskPushNotificationConfig', 'tasks/pushNotificationConfig/get', getPush],
  ['ListTaskPushNotificationConfigs', 'tasks/pushNotificationConfig/list', listPush],
  ['DeleteTaskPushNotificationConfig', 'tasks/pushNotificationConfig/delete', deletePush],
  ['SendStreamingMessage', 'message/stream', noStreaming],
  ['SubscribeToTask', 'tasks/resubscribe', noStreaming],
  ['GetExtendedAgentCard', 'agent/getAuthenticatedExtendedCard', noExtendedCard],
];

const methodNamed = (name: string): (typeof METHODS)[number] | undefined =>
  METHODS.find(([current, older]) => name === current || name === older);

function operationsOf(body: unknown): unknown[] {
  const call = asRpcRequest(body);
  return call ? [methodNamed(call.method)?.[1], ...skillsIn(call.params)] : [];
}

async function resultOf(call: Omit<A2aCall, 'dialect'>, method: string, version: string): Promise<unknown> {
  if (!/^(1\.0|0\.3)(\.\d+)?$/.test(version))
    throw new A2aError(A2A_ERROR.version, 'This agent speaks A2A 1.0 and 0.3.');
  const [current, , run] = methodNamed(method) ?? [];
  if (!run) throw new A2aError(RPC.method, `Unknown method: ${method.slice(0, 100)}`);
  // A message is counted by dispatch.
  if (run !== sendMessage) await countCall(call.agent, call.caller.advertiser.id, false);
  return run({ ...call, dialect: method === current ? '1.0' : '0.3' });
}

const RPC_CODES: Record<string, number> = {
  RATE_LIMITED: RPC.rateLimited,
  REFERENCE_NOT_FOUND: A2A_ERROR.taskNotFound,
};

function rpcErrorOf(error: unknown): object {
  if (error instanceof A2aError) return { code: error.code, message: error.message };
  if (!(error instanceof AdcpError)) throw error;
  const code = RPC_CODES[error.wire.code] ?? RPC.params;
  return { code, message: error.message, data: { adcp_error: error.wire } };
}

/** A2A's JSON-RPC binding. A method's name says which version the caller speaks. */
export async function serveA2a(agent: Agent, request: Request, response: Response): Promise<void> {
  const { caller, body } = await admit(agent, request, operationsOf);
  requirePost(request);
  const call = asRpcRequest(body);
  if (!call) {
    const error = {
      code: RPC.request,
      message: 'Send one JSON-RPC 2.0 request, with an id, a method and params.',
    };
    return sendJson(response, 400, { jsonrpc: '2.0', id: null, error });
  }
  const profiled = (request.get('a2a-extensions') ?? '').split(/\s*,\s*/).includes(PROFILE);
  const outcome = await resultOf(
    { agent, caller, profiled, params: call.params },
    call.method,
    request.get('a2a-version') || '0.3',
  ).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: rpcErrorOf(error) }),
  );
  sendJson(
    response,
    200,
    { jsonrpc: '2.0', id: call.id, ...outcome },
    profiled ? { 'a2a-extensions': PROFILE } : {},
  );
}
