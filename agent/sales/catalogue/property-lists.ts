import { hash } from 'node:crypto';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Product } from '../../model/product.ts';
import { callAgent, RemoteFailure } from '../../outbound/call-agent.ts';
import { shelfFor } from './lookup.ts';
import { propertiesOf } from './properties.ts';
import type { Identifier, Property } from './properties.ts';

export interface ListRef {
  agent_url: string;
  list_id: string;
  auth_token?: string;
}

export type PropertyTest = (property: Property) => boolean;

const MOST_PAGES = 20;
const MOST_KEPT_IDENTIFIERS = 200_000;
const KEPT_MS = 300_000;

const listsOf = perAgent(() => new Map<string, { keys: Set<string>; untilMs: number }>());

const keyOf = ({ type, value }: Identifier): string =>
  /^(sub)?domain$/.test(type) ? `domain:${value.toLowerCase()}` : `${type}:${value}`;

/** A listed domain also covers its www and m hosts, and `*.` covers every host below it. */
function keysCovering(identifier: Identifier): string[] {
  const key = keyOf(identifier);
  if (!key.startsWith('domain:')) return [key];
  const labels = identifier.value.toLowerCase().split('.');
  const wildcards = labels.slice(1).map((_, index) => `domain:*.${labels.slice(index + 1).join('.')}`);
  return [key, key.replace(/^domain:(www|m)\./, 'domain:'), ...wildcards];
}

async function download(agent: Agent, ref: ListRef): Promise<{ keys: Set<string>; untilMs: number }> {
  const list = { keys: new Set<string>(), untilMs: Date.now() + KEPT_MS };
  const remote = { url: ref.agent_url, token: ref.auth_token, signal: AbortSignal.timeout(20_000) };
  let cursor: unknown;
  for (let page = 0; page < MOST_PAGES; page++) {
    const request = { list_id: ref.list_id, resolve: true, pagination: { max_results: 10_000, cursor } };
    const answer = await callAgent(agent, remote, 'get_property_list', request);
    if (!Array.isArray(answer.identifiers))
      throw new RemoteFailure('refused', 'Its answer holds no identifiers.');
    for (const one of answer.identifiers as Partial<Identifier>[])
      if (typeof one?.type === 'string' && typeof one.value === 'string')
        list.keys.add(keyOf(one as Identifier));
    list.untilMs = Math.min(list.untilMs, Date.parse(answer.cache_valid_until as string) || Infinity);
    const pagination = answer.pagination as { has_more?: boolean; cursor?: string } | undefined;
    if (!pagination?.has_more) return list;
    if (list.keys.size > MOST_KEPT_IDENTIFIERS) break;
    cursor = pagination.cursor;
  }
  throw new RemoteFailure(
    'refused',
    `It is over the limit of ${MOST_PAGES} pages or ${MOST_KEPT_IDENTIFIERS} identifiers.`,
  );
}

/** Reads a buyer's list from the agent that keeps it. */
export async function readPropertyList(
  agent: Agent,
  buyer: Buyer,
  ref: ListRef,
  field: string,
): Promise<PropertyTest> {
  agent.outbound.check(ref.agent_url, `${field}.agent_url`);
  if (!/^[\x21-\x7e]{0,4096}$/.test(ref.auth_token ?? ''))
    throw new AdcpError(
      'INVALID_REQUEST',
      `${field}.auth_token must be at most 4096 visible ASCII characters.`,
      { field: `${field}.auth_token` },
    );
  const lists = listsOf(agent);
  const name = hash(
    'sha256',
    JSON.stringify([buyer.advertiser.id, ref.agent_url, ref.list_id, ref.auth_token]),
  );
  let list = lists.get(name);
  if (!list || list.untilMs <= Date.now()) {
    list = await download(agent, ref).catch((error: unknown) => {
      if (!(error instanceof RemoteFailure)) throw error;
      const code = error.kind === 'refused' ? 'REFERENCE_NOT_FOUND' : 'SERVICE_UNAVAILABLE';
      throw new AdcpError(code, `${field} could not be read from its agent. ${error.message}`, { field });
    });
    const kept = [...lists.values()].reduce((total, { keys }) => total + keys.size + 100, list.keys.size);
    if (kept > MOST_KEPT_IDENTIFIERS) lists.clear();
    lists.set(name, list);
  }
  const { keys } = list;
  return ({ identifiers }) => identifiers.some((one) => keysCovering(one).some((key) => keys.has(key)));
}

/** A product that cannot be narrowed must lie wholly inside the list. */
export const fitsList = (product: Product, properties: Property[], listed: PropertyTest): boolean =>
  product.offer.property_targeting_allowed ? properties.some(listed) : properties.every(listed);

/**
 * Throws when a package's property list is refused by its agent, or leaves the product nothing to serve on.
 * An agent that is down stops nothing: the adapter is given the reference, and it is the adapter that enforces it.
 */
export async function checkInventoryLists(
  agent: Agent,
  buyer: Buyer,
  product: Product,
  targeting: Record<string, unknown>,
  field: string,
): Promise<void> {
  for (const name of ['collection_list', 'collection_list_exclude'])
    if (targeting[name])
      agent.outbound.check((targeting[name] as ListRef).agent_url, `${field}.${name}.agent_url`);
  if (!targeting.property_list) return;
  const at = `${field}.property_list`;
  const listed = await readPropertyList(agent, buyer, targeting.property_list as ListRef, at).catch(
    (error: unknown) => {
      if (error instanceof AdcpError && error.wire.code === 'SERVICE_UNAVAILABLE') return undefined;
      throw error;
    },
  );
  if (!listed) return;
  const id = product.offer.product_id;
  const listing = (await shelfFor(agent, buyer, 'recent')).find(id, buyer.advertiser.id);
  if (!fitsList(product, listing?.properties ?? propertiesOf(agent.config), listed))
    throw new AdcpError('PRODUCT_UNAVAILABLE', `${at} leaves product ${id} no property to serve on.`, {
      field: at,
    });
}
