import { randomUUID } from 'node:crypto';
import { assertResponse } from './adcp-schemas.ts';
import { mcpHeaders, toolCallBody } from './mcp.ts';

export const ACCOUNT = { brand: { domain: 'acmeoutdoor.example' }, operator: 'agency.example' };
export const SANDBOX_ACCOUNT = { ...ACCOUNT, sandbox: true };

export const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString();

/** Adds what every write needs: a fresh key and an account. */
export const write = (request: object) => ({ idempotency_key: randomUUID(), account: ACCOUNT, ...request });

export const displayPackage = (changes: object = {}) => ({
  product_id: 'homepage-display',
  pricing_option_id: 'cpm-usd',
  budget: 5000,
  ...changes,
});

export const order = (changes: object = {}) =>
  write({
    brand: ACCOUNT.brand,
    start_time: 'asap',
    end_time: inDays(30),
    packages: [displayPackage()],
    ...changes,
  });

export const banner = (changes: object = {}) => ({
  creative_id: 'banner',
  name: 'Autumn banner',
  format_kind: 'image',
  assets: {
    landing_page_url: { asset_type: 'url', url: 'https://acmeoutdoor.example/autumn' },
    image_main: {
      asset_type: 'image',
      url: 'https://cdn.acmeoutdoor.example/autumn.png',
      width: 300,
      height: 250,
    },
  },
  ...changes,
});

/** Calls tools over MCP, and checks every success against the spec's response schema. */
export function buyerAt(url: string, token: string) {
  const send = async (tool: string, request: object) => {
    const response = await fetch(`${url}/mcp`, {
      method: 'POST',
      headers: mcpHeaders(token),
      body: toolCallBody(tool, request),
    });
    const text = await response.text();
    const result = response.ok && JSON.parse(text).result;
    if (!result) throw new Error(`${tool} got HTTP ${response.status}: ${text}`);
    return result;
  };
  return {
    /** The answer. Throws on a refusal. */
    async call(tool: string, request: object = {}): Promise<any> {
      const { structuredContent, isError } = await send(tool, request);
      if (isError) throw new Error(`${tool} was refused: ${JSON.stringify(structuredContent.adcp_error)}`);
      await assertResponse(tool, structuredContent);
      return structuredContent;
    },
    /** The `adcp_error`. Throws on a success. */
    async refusal(tool: string, request: object = {}): Promise<any> {
      const { structuredContent, isError } = await send(tool, request);
      if (!isError) throw new Error(`${tool} was not refused: ${JSON.stringify(structuredContent)}`);
      return structuredContent.adcp_error;
    },
  };
}
