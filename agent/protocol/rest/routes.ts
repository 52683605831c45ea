import type { Agent } from '../../agent.ts';
import type { Body } from '../../model/json.ts';
import type { Tool } from '../../tools/tool.ts';

export interface Route {
  method: 'get' | 'post' | 'put';
  /** Below /api/v1, with at most one `{parameter}`. */
  path: string;
  tool: Tool;
  /** The fields of the request that the route itself gives, from its parameter. */
  fields?(this: void, id: string): Body;
}

type Entry = [method: Route['method'], path: string, tool: string, fields?: Route['fields']];

/** These include every route of the Prebid Sales Agent. */
const NAMED: Entry[] = [
  ['get', '/capabilities', 'get_adcp_capabilities'],
  ['post', '/capabilities', 'get_adcp_capabilities'],
  ['post', '/products', 'get_products'],
  ['post', '/creative-formats', 'list_creative_formats'],
  ['post', '/authorized-properties', 'list_authorized_properties'],
  ['post', '/accounts', 'list_accounts'],
  ['post', '/accounts/sync', 'sync_accounts'],
  ['post', '/media-buys', 'create_media_buy'],
  ['post', '/media-buys/query', 'get_media_buys'],
  ['post', '/media-buys/delivery', 'get_media_buy_delivery'],
  ['get', '/media-buys/{media_buy_id}', 'get_media_buys', (id) => ({ media_buy_ids: [id] })],
  ['put', '/media-buys/{media_buy_id}', 'update_media_buy', (id) => ({ media_buy_id: id })],
  ['post', '/creatives', 'list_creatives'],
  ['post', '/creatives/sync', 'sync_creatives'],
  ['post', '/performance-index', 'update_performance_index'],
  ['get', '/tasks/{task_id}', 'get_task_status', (id) => ({ task_id: id, include_result: true })],
];

export function restRoutes({ tools }: Agent): Route[] {
  const byName = [...tools.keys()].map((name): Entry => ['post', `/tools/${name}`, name]);
  return [...NAMED, ...byName].flatMap(([method, path, name, fields]) => {
    const tool = tools.get(name);
    return tool ? [{ method, path, tool, fields }] : [];
  });
}
