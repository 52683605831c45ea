import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { CallToolRequestSchema } from '@modelcontextprotocol/sdk/types.js';

/**
 * Another party's AdCP agent on loopback: the official MCP server, with sessions and event streams.
 * Set `answer`; one that returns `adcp_error` is an error. With `down`, every request gets 503.
 */
export async function startRemoteAgent() {
  const sessions = new Map<string, StreamableHTTPServerTransport>();
  const remote = {
    calls: [] as { tool: string; request: any; authorization: unknown }[],
    answer: (_request: any): any => ({}),
    down: false,
  };
  const open = async () => {
    const transport: StreamableHTTPServerTransport = new StreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      onsessioninitialized: (id) => void sessions.set(id, transport),
    });
    const mcp = new Server({ name: 'remote', version: '1' }, { capabilities: { tools: {} } });
    mcp.setRequestHandler(CallToolRequestSchema, ({ params }, { requestInfo }) => {
      remote.calls.push({
        tool: params.name,
        request: params.arguments,
        authorization: requestInfo?.headers.authorization,
      });
      const structuredContent = remote.answer(params.arguments);
      return { content: [], structuredContent, isError: 'adcp_error' in structuredContent };
    });
    await mcp.connect(transport);
    return transport;
  };
  const serve = async (request: IncomingMessage, response: ServerResponse) => {
    if (remote.down || request.url !== '/mcp') return void response.writeHead(remote.down ? 503 : 404).end();
    const transport = sessions.get(String(request.headers['mcp-session-id'])) ?? (await open());
    await transport.handleRequest(request, response);
  };
  const server = createServer((request, response) => void serve(request, response)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return Object.assign(remote, { url, close: () => server[Symbol.asyncDispose]() });
}

export type RemoteAgent = Awaited<ReturnType<typeof startRemoteAgent>>;
