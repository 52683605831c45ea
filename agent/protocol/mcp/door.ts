import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';
import { isObject } from '../../model/json.ts';
import { admit } from '../auth/admit.ts';
import { dispatch } from '../dispatch.ts';
import { asRpcRequest, requirePost } from '../http/json-rpc.ts';
import type { RpcRequest } from '../http/json-rpc.ts';
import { Refusal, sendJson } from '../http/refusal.ts';
import { LIMITS } from '../limits.ts';
import { PRODUCT } from '../tool-list.ts';
import { resultFields } from './result.ts';

const CURRENT = '2026-07-28';
const OLDER = new Set([undefined, '2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05']);
const META = 'io.modelcontextprotocol';
const CURRENT_FIELDS = `,"resultType":"complete","_meta":${JSON.stringify({ [`${META}/serverInfo`]: PRODUCT })}`;

/** What the caller's revision of MCP adds to a result. Nothing when the call is at all unusual. */
function revisionFields(headers: IncomingHttpHeaders, { method, params }: RpcRequest): string | undefined {
  const meta = isObject(params._meta) ? params._meta : {};
  const [claimed, header] = [
    meta[`${META}/protocolVersion`],
    headers['mcp-protocol-version'] as string | undefined,
  ];
  if (claimed === undefined) return OLDER.has(header) ? '' : undefined;
  const agree = header === claimed && headers['mcp-method'] === method && headers['mcp-name'] === params.name;
  return claimed === CURRENT && agree && isObject(meta[`${META}/clientCapabilities`])
    ? CURRENT_FIELDS
    : undefined;
}

const operationsOf = (body: unknown): unknown[] =>
  [body]
    .flat()
    .filter(isObject)
    .flatMap(({ method, params }) => [method, isObject(params) && params.name]);

/** Stateless MCP. A well-formed `tools/call` goes straight to dispatch, at a third of the SDK's cost; the SDK has the rest. */
export async function serveMcp(
  agent: Agent,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { caller, body } = await admit(agent, request, operationsOf);
  requirePost(request);
  const call = asRpcRequest(body);
  if (call?.method === 'tools/call') {
    const { name, arguments: input = {} } = call.params;
    const [tool, added] = [agent.tools.get(name as string), revisionFields(request.headers, call)];
    if (tool && added !== undefined && isObject(input)) {
      const fields = resultFields(await dispatch(agent, { door: 'mcp', caller, tool, request: input }));
      // Answers then leave together at the end of the turn. One by one, each pays to wake its reader.
      await endOfTurn();
      return sendJson(
        response,
        200,
        `{"jsonrpc":"2.0","id":${JSON.stringify(call.id)},"result":{${fields}${added}}}`,
      );
    }
  }
  if (Array.isArray(body) && body.length > LIMITS.batch)
    throw new Refusal(
      413,
      new AdcpError('INVALID_REQUEST', `A batch is over the limit of ${LIMITS.batch} messages.`),
    );
  const { answerWithSdk } = await import('./sdk.ts');
  const answer = await answerWithSdk(agent, caller, request.headers, body ?? null);
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
}
