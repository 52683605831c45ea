import { randomUUID } from 'node:crypto';
import { ClientFactory as OlderFactory, JsonRpcTransportFactory as OlderTransport } from '@a2a-js/sdk/client';
import { SendMessageRequest } from '@a2a-js/sdk-v1';
import type { Task } from '@a2a-js/sdk-v1';
import { ClientFactory, JsonRpcTransportFactory } from '@a2a-js/sdk-v1/client';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as OlderClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as OlderHttp } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { bearer, post } from './http.ts';

const fetchAs =
  (advertiser: string): typeof fetch =>
  (url, init) =>
    fetch(url, {
      ...init,
      headers: { ...Object.fromEntries(new Headers(init?.headers)), ...bearer(advertiser) },
    });

/** Each finds the endpoint through the agent card. */
export const a2aClient = (url: string, advertiser = 'acme') =>
  new ClientFactory({
    transports: [new JsonRpcTransportFactory({ fetchImpl: fetchAs(advertiser) })],
  }).createFromUrl(url);
export const olderA2aClient = (url: string, advertiser = 'acme') =>
  new OlderFactory({ transports: [new OlderTransport({ fetchImpl: fetchAs(advertiser) })] }).createFromUrl(
    url,
  );

export const invocation = (skill: string, input: object, configuration?: object) =>
  SendMessageRequest.fromJSON({
    message: { messageId: randomUUID(), role: 'ROLE_USER', parts: [{ data: { skill, input } }] },
    configuration,
  });

export const olderInvocation = (skill: string, parameters: object, configuration?: object): any => ({
  message: {
    kind: 'message',
    messageId: randomUUID(),
    role: 'user',
    parts: [{ kind: 'data', data: { skill, parameters } }],
  },
  configuration,
});

export const dataOf = (task: unknown): any => (task as Task).artifacts[0]!.parts.at(-1)!.content!.value;
export const olderDataOf = (task: any) => task.artifacts[0].parts.at(-1).data;

type Call = (tool: string, request: any) => Promise<any>;

const viaMcp =
  (client: any): Call =>
  async (name, input) =>
    (await client.callTool({ name, arguments: input })).structuredContent;

/** Every way in, through its official client. Each gives back the AdCP response, whether success or failure. */
export const CLIENTS: Record<string, (url: string) => Promise<Call>> = {
  async 'MCP, SDK 2'(url) {
    const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode: 'auto' } });
    await client.connect(
      new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { fetch: fetchAs('acme') }),
    );
    return viaMcp(client);
  },
  async 'MCP, SDK 1'(url) {
    const client = new OlderClient({ name: 'test', version: '1' });
    await client.connect(new OlderHttp(new URL(`${url}/mcp/`), { fetch: fetchAs('acme') }));
    return viaMcp(client);
  },
  async 'A2A 1.0'(url) {
    const client = await a2aClient(url);
    return async (tool, request) => dataOf(await client.sendMessage(invocation(tool, request)));
  },
  async 'A2A 0.3'(url) {
    const client = await olderA2aClient(url);
    return async (tool, request) => olderDataOf(await client.sendMessage(olderInvocation(tool, request)));
  },
  REST: async (url) => async (tool, request) => (await post(`${url}/api/v1/tools/${tool}`, request)).json,
};
