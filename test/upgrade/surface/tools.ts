import { mcpHeaders } from '../../support/mcp.ts';
import { tokenOf } from '../../support/tokens.ts';

/** The input schema of each tool that MCP offers an advertiser. */
export async function toolsAt(url: string, advertiser: string): Promise<Record<string, object>> {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/list' });
  const response = await fetch(`${url}/mcp`, {
    method: 'POST',
    headers: mcpHeaders(tokenOf(advertiser)),
    body,
  });
  // It may come as an event stream.
  const { result } = JSON.parse((await response.text()).match(/\{.*\}/)![0]);
  return Object.fromEntries(result.tools.map(({ name, inputSchema }: any) => [name, inputSchema]));
}

export async function skillsAt(url: string): Promise<string[]> {
  const { skills } = await (await fetch(`${url}/.well-known/agent-card.json`)).json();
  return skills.map(({ id }: any) => id);
}
