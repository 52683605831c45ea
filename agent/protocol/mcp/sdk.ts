import type { IncomingHttpHeaders } from 'node:http';
import {
  createMcpHandler,
  isLegacyRequest,
  ProtocolError,
  Server,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import type { CallToolResult, Tool as McpTool } from '@modelcontextprotocol/server';
import type { Agent } from '../../agent.ts';
import type { Caller } from '../auth/admit.ts';
import { dispatch } from '../dispatch.ts';
import { RPC } from '../http/json-rpc.ts';
import { INSTRUCTIONS, loadInputSchemas, PRODUCT, toolsOfferedTo } from '../tool-list.ts';
import { resultFields } from './result.ts';

function serverFor(agent: Agent, caller: Caller): Server {
  const server = new Server(
    { ...PRODUCT, title: agent.config.displayName },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  server.setRequestHandler('tools/list', async () => {
    const inputSchemaOf = await loadInputSchemas();
    const tools = toolsOfferedTo(agent, caller.advertiser).map((tool) => ({
      name: tool.name,
      description: tool.description,
      inputSchema: inputSchemaOf(tool) as McpTool['inputSchema'],
      annotations: { readOnlyHint: !tool.writes },
    }));
    return { tools };
  });
  server.setRequestHandler('tools/call', async ({ params }) => {
    const tool = agent.tools.get(params.name);
    if (!tool) throw new ProtocolError(RPC.params, `Unknown tool: ${params.name.slice(0, 100)}`);
    const outcome = await dispatch(agent, { door: 'mcp', caller, tool, request: params.arguments ?? {} });
    return JSON.parse(`{${resultFields(outcome)}}`) as CallToolResult;
  });
  return server;
}

/** Handshakes, discovery, batches and malformed calls, in every revision of MCP. Each answer is one JSON body. */
export async function answerWithSdk(
  agent: Agent,
  caller: Caller,
  headers: IncomingHttpHeaders,
  parsedBody: unknown,
): Promise<Response> {
  const ofMcp = Object.entries(headers).filter(([name]) => name.startsWith('mcp-')) as [string, string][];
  const request = new Request(`${agent.url}/mcp`, {
    method: 'POST',
    // The SDK refuses a client that would not accept a stream, though none is ever sent.
    headers: [
      ...ofMcp,
      ['accept', 'application/json, text/event-stream'],
      ['content-type', 'application/json'],
    ],
  });
  if (!(await isLegacyRequest(request, parsedBody))) {
    const handler = createMcpHandler(() => serverFor(agent, caller), {
      legacy: 'reject',
      maxSubscriptions: 0,
    });
    return handler.fetch(request, { parsedBody });
  }
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await serverFor(agent, caller).connect(transport);
  return transport.handleRequest(request, { parsedBody });
}
