import { RELEASE } from '../../crds/release.ts';
import type { Agent } from '../agent.ts';
import type { Advertiser } from '../model/buyer.ts';
import type { Body } from '../model/json.ts';
import type { Tool } from '../tools/tool.ts';

export const PRODUCT = { name: 'avails', version: RELEASE };

export const INSTRUCTIONS =
  'An AdCP sales agent. Begin with get_adcp_capabilities. Find inventory with get_products, book it with ' +
  'create_media_buy, supply ads with sync_creatives, and read results with get_media_buy_delivery. Give each ' +
  'write a new UUID as its idempotency_key, and send the same key when you retry it. An answer whose status is ' +
  '"submitted" has a task_id to follow with get_task_status.';

const ANY_LIVE_BUYER: Advertiser = { id: '', name: '', sandbox: false };

export function toolsOfferedTo(agent: Agent, advertiser = ANY_LIVE_BUYER): Tool[] {
  const buyer = { advertiser, sandbox: advertiser.sandbox };
  return [...agent.tools.values()].filter((tool) => tool.offeredTo?.(agent, buyer) ?? true);
}

/** Looks up a short, self-contained outline of a tool's request. The full schema still judges each call. */
export async function loadInputSchemas(): Promise<(tool: Tool) => Body> {
  const { default: loaded } = await import('../../generated/adcp-outlines.json', { with: { type: 'json' } });
  const { envelope, tools } = loaded as { envelope: Body; tools: Record<string, Body> };
  // A reference into AdCP's schemas means nothing to a client.
  const withoutRefs = (schema: Body): Body =>
    JSON.parse(JSON.stringify(schema, (key, value: unknown) => (key === '$ref' ? undefined : value))) as Body;
  return ({ name, requestSchema = {} }) => {
    const { properties, required } = tools[name] ?? withoutRefs(requestSchema);
    // Some clients drop any argument that is not listed here.
    return { type: 'object', properties: { ...envelope, ...(properties as Body) }, required };
  };
}
