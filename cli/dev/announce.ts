export interface ServedTenant {
  name: string;
  url: string;
  metricsUrl: string;
  adminToken: string;
  tokens: Record<string, string>;
}

const FIRST_CALL = JSON.stringify({
  jsonrpc: '2.0',
  id: 1,
  method: 'tools/call',
  params: { name: 'get_products', arguments: { buying_mode: 'wholesale' } },
});

const shellQuote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function describeTenant({ name, url, metricsUrl, adminToken, tokens }: ServedTenant): string {
  const rows = [
    ['MCP', `${url}/mcp`],
    ['A2A', `${url}/a2a`],
    ['REST', `${url}/api/v1`],
    ['Console', `${url}/admin/#token=${adminToken}`],
    ['Metrics', metricsUrl],
    ['Admin token', adminToken],
    ...Object.entries(tokens).map(([advertiser, token]) => [`Token of ${advertiser}`, token]),
  ];
  const width = Math.max(...rows.map(([label = '']) => label.length));
  return [
    `${name} is ready.`,
    ...rows.map(([label = '', value]) => `  ${label.padEnd(width)}  ${value}`),
  ].join('\n');
}

function firstCall({ url, tokens }: ServedTenant): string[] {
  return Object.values(tokens)
    .slice(0, 1)
    .map((token) =>
      [
        `Try a first call:\n  curl ${url}/mcp`,
        `-H ${shellQuote(`Authorization: Bearer ${token}`)}`,
        `-H 'Content-Type: application/json' -H 'Accept: application/json, text/event-stream'`,
        `-d ${shellQuote(FIRST_CALL)}`,
      ].join(' \\\n    '),
    );
}

export function announcement(tenants: ServedTenant[], dataDir: string): string {
  const closing = `Tokens and embedded data are kept in ${dataDir}. Ctrl-C stops.`;
  return `\n${[...tenants.map(describeTenant), ...tenants.flatMap(firstCall).slice(0, 1), closing].join('\n\n')}`;
}
