import { OutboundError } from './exchange.ts';
import type { OutboundResponse } from './exchange.ts';
import type { Outbound } from './guard.ts';

type Body = Record<string, unknown>;

/** Another party's AdCP agent, named by a buyer. */
export interface RemoteAgent {
  /** Its MCP endpoint, or the origin that has one at /mcp. */
  url: string;
  token?: string;
  signal?: AbortSignal;
}

/** `refused`: the agent answered, and said no. The message is ours, and safe to show to a buyer. */
export class RemoteFailure extends Error {
  override readonly name = 'RemoteFailure';
  readonly kind: 'refused' | 'unavailable';

  constructor(kind: RemoteFailure['kind'], message: string, cause?: unknown) {
    super(message, { cause });
    this.kind = kind;
  }
}

const MCP_VERSION = '2025-06-18';
const isObject = (value: unknown): value is Body => typeof value === 'object' && value !== null;

function parse(text: string): Body | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The result of request `id`, from a JSON body or an event stream. */
function resultOf({ status, headers, body }: OutboundResponse, id: number): Body {
  if (status >= 300)
    throw new RemoteFailure(
      status >= 500 || status === 429 ? 'unavailable' : 'refused',
      `It answered HTTP ${status}.`,
    );
  const text = new TextDecoder().decode(body);
  const messages = headers['content-type']?.includes('text/event-stream')
    ? text
        .split(/\r?\n\r?\n/)
        .map((event) => Array.from(event.matchAll(/^data:(.*)/gm), ([, data]) => data).join('\n'))
    : [text];
  const reply = messages.map(parse).find((message) => message?.id === id);
  if (isObject(reply?.result)) return reply.result;
  throw new RemoteFailure('refused', reply ? 'It refused the request.' : 'Its answer is not MCP.');
}

function answerOf({ structuredContent, content, isError }: Body): Body {
  const text: unknown = Array.isArray(content) && (content[0] as Body | undefined)?.text;
  const answer = isObject(structuredContent)
    ? structuredContent
    : parse(typeof text === 'string' ? text : '');
  if (answer && !isError && !answer.adcp_error) return answer;
  const transient = isObject(answer?.adcp_error) && answer.adcp_error.recovery === 'transient';
  throw new RemoteFailure(transient ? 'unavailable' : 'refused', 'It answered with an error.');
}

/** Calls one tool over MCP. Written by hand because the SDK's client would cost memory and bypass the outbound guard. */
export async function callAgent(
  agent: { outbound: Outbound },
  remote: RemoteAgent,
  tool: string,
  request: Body,
): Promise<Body> {
  let { url } = remote;
  const headers: Record<string, string> = {
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
    ...(remote.token ? { authorization: `Bearer ${remote.token}` } : {}),
  };
  const post = (message: Body): Promise<OutboundResponse> =>
    agent.outbound
      .fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify({ jsonrpc: '2.0', ...message }),
        signal: remote.signal,
      })
      .catch((error: unknown) => {
        const reason = error instanceof OutboundError ? error.reason : 'timeout';
        const message = error instanceof OutboundError ? error.message : 'It took too long.';
        throw new RemoteFailure(
          reason === 'refused' || reason === 'too_large' ? 'refused' : 'unavailable',
          message,
          error,
        );
      });
  const params = {
    protocolVersion: MCP_VERSION,
    capabilities: {},
    clientInfo: { name: 'avails', version: '1' },
  };
  let greeting = await post({ id: 1, method: 'initialize', params });
  if ([404, 405].includes(greeting.status) && new URL(url).pathname === '/') {
    url = new URL('/mcp', url).href;
    greeting = await post({ id: 1, method: 'initialize', params });
  }
  const { protocolVersion } = resultOf(greeting, 1);
  headers['mcp-protocol-version'] = /^[\d-]{10}$/.exec(String(protocolVersion))?.[0] ?? MCP_VERSION;
  const session = greeting.headers['mcp-session-id'];
  if (session) headers['mcp-session-id'] = session;
  await post({ method: 'notifications/initialized' });
  return answerOf(
    resultOf(await post({ id: 2, method: 'tools/call', params: { name: tool, arguments: request } }), 2),
  );
}
