import type { IncomingMessage, ServerResponse } from 'node:http';
import { AdcpError } from '../../model/errors.ts';
import { isObject } from '../../model/json.ts';
import { Refusal, sendJson } from './refusal.ts';

export interface RpcRequest {
  id: string | number;
  method: string;
  params: Record<string, unknown>;
}

export const RPC = {
  parse: -32_700,
  request: -32_600,
  method: -32_601,
  params: -32_602,
  rateLimited: -32_029,
};

/** AdCP reserves -32027 to -32029 for refusals that come before a tool is chosen. */
const CODE_OF_STATUS: Record<number, number> = {
  400: RPC.parse,
  401: -32_028,
  429: RPC.rateLimited,
  503: -32_027,
};

/** Returns nothing for a notification, a batch or anything malformed. */
export function asRpcRequest(body: unknown): RpcRequest | undefined {
  if (!isObject(body)) return undefined;
  const { jsonrpc, id, method, params = {} } = body;
  if (jsonrpc !== '2.0' || typeof method !== 'string' || !isObject(params)) return undefined;
  return typeof id === 'string' || typeof id === 'number' ? { id, method, params } : undefined;
}

export function sendRpcRefusal(response: ServerResponse, { status, wire, headers }: Refusal): void {
  const error = {
    code: CODE_OF_STATUS[status] ?? RPC.request,
    message: wire.message,
    data: { adcp_error: wire },
  };
  sendJson(response, status, { jsonrpc: '2.0', id: null, error }, headers);
}

export function requirePost({ method }: IncomingMessage): void {
  if (method === 'POST') return;
  const error = new AdcpError('INVALID_REQUEST', 'This door has no sessions or streams: use POST.');
  throw new Refusal(405, error, { allow: 'POST' });
}
