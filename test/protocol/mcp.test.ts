import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Ajv } from 'ajv';
import { afterAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import { banner, displayPackage, order, write } from '../support/buyer.ts';
import { bearer, get, post, rpc, toolCall } from './http.ts';

const agent = await startTestAgent();
afterAll(agent.close);
const door = `${agent.url}/mcp`;

const toolsOf = async (advertiser: string): Promise<any[]> =>
  (await post(door, rpc('tools/list'), bearer(advertiser))).json.result.tools;

test.for(['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05'])(
  '[mcp.revisions] a client of %s is served',
  async (protocolVersion) => {
    const hello = await post(
      `${door}/`,
      rpc('initialize', { protocolVersion, capabilities: {}, clientInfo: { name: 'test', version: '1' } }),
    );
    expect(hello.json.result).toMatchObject({ protocolVersion, capabilities: { tools: {} } });
    const { result } = (
      await post(`${door}/`, toolCall('get_adcp_capabilities'), {
        ...bearer(),
        'mcp-protocol-version': protocolVersion,
      })
    ).json;
    expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    expect(result.structuredContent.supported_protocols).toContain('media_buy');
  },
);

test('[mcp.revisions] a client that insists on the current revision is served', async () => {
  const client = new Client(
    { name: 'test', version: '1' },
    { versionNegotiation: { mode: { pin: '2026-07-28' } } },
  );
  await client.connect(
    new StreamableHTTPClientTransport(new URL(door), { requestInit: { headers: bearer() } }),
  );
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain('get_products');
  expect((await client.callTool({ name: 'get_adcp_capabilities' })).structuredContent).toMatchObject({
    status: 'completed',
  });
  await client.close();
});

test("[mcp.direct-path] the direct path answers as the SDK's does", async () => {
  const calls = [
    toolCall('get_adcp_capabilities', { context: { é: '"\u2028' } }),
    { ...toolCall('get_products', { buying_mode: 1 }), id: 'b' },
  ];
  const direct = await Promise.all(calls.map(async (call) => (await post(door, call)).json));
  expect((await post(door, calls)).json).toEqual(direct);
  expect(direct.map(({ result }) => result.isError)).toEqual([undefined, true]);
});

test('[mcp.tool-list] the whole list is under 100 KB, and each schema stands alone', async () => {
  const tools = await toolsOf('trial');
  expect(Buffer.byteLength(JSON.stringify(tools))).toBeLessThan(100_000);
  expect(JSON.stringify(tools)).not.toContain('$ref');
  for (const { description, inputSchema } of tools) {
    expect(description.length).toBeGreaterThan(30);
    // Model providers refuse a union at the top.
    expect(['type', 'properties', 'required']).toEqual(expect.arrayContaining(Object.keys(inputSchema)));
    expect(new Ajv().validateSchema(inputSchema)).toBe(true);
  }
});

test('[mcp.tool-list] the outlines accept real requests and name what is required', async () => {
  const tools = await toolsOf('acme');
  const accepts = (name: string, request: object) =>
    new Ajv({ strict: false, validateFormats: false }).validate(
      tools.find((tool) => tool.name === name).inputSchema,
      request,
    );
  expect(accepts('create_media_buy', order({ packages: [displayPackage({ creatives: [banner()] })] }))).toBe(
    true,
  );
  expect(accepts('create_media_buy', order({ packages: [{ budget: 1 }] }))).toBe(false);
  expect(accepts('sync_creatives', write({ creatives: [banner()] }))).toBe(true);
});

test('[mcp.tool-list] only a sandbox buyer is shown the test controller', async () => {
  const sees = async (advertiser: string) =>
    (await toolsOf(advertiser)).some(({ name }) => name === 'comply_test_controller');
  expect([await sees('trial'), await sees('acme')]).toEqual([true, false]);
});

test.for([
  ['broken JSON', '{"jsonrpc":', 400, -32_700],
  ['an unknown tool', toolCall('get_coffee'), 200, -32_602],
  ['an unknown method', rpc('coffee/get'), 200, -32_601],
  ['an empty body', '', 400, -32_600],
  ['a long batch', Array.from({ length: 21 }, () => rpc('ping')), 413, -32_600],
] as const)('[mcp.protocol-errors] %s is a JSON-RPC error', async ([, body, status, code]) => {
  expect(await post(door, body)).toMatchObject({ status, json: { jsonrpc: '2.0', error: { code } } });
});

test('[mcp.protocol-errors] there is no stream to open, and an unknown revision is refused', async () => {
  expect((await get(door, bearer())).status).toBe(405);
  expect(
    (
      await post(door, toolCall('get_adcp_capabilities'), {
        ...bearer(),
        'mcp-protocol-version': '2020-01-01',
      })
    ).status,
  ).toBe(400);
});
