import { createHash } from 'node:crypto';
import { adServerSettingsOf } from '../../../crds/tenant/product.ts';
import type { ProductSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { InventoryItem, ProductSuggestion } from '../../model/ad-server/records.ts';
import type { Principal } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { transaction } from '../../store/database.ts';
import { hasJobOfKey, readInventorySync } from '../../store/inventory-sync.ts';
import type { InventorySync } from '../../store/inventory-sync.ts';
import { findInventory, listInventory } from '../../store/inventory.ts';
import type { InventoryFilter, InventoryKey } from '../../store/inventory.ts';
import { productProblems } from './problems.ts';
import type { ProductProblem } from './problems.ts';

/** The job's kind, and the key that keeps it to one at a time. */
export const SYNC_INVENTORY = 'sync-inventory';

export const syncsInventory = ({ adapter, adServer }: Agent): boolean =>
  adapter.capabilities.inventorySync && adServer.discoverInventory !== undefined;

export const inventorySourceOf = ({ config: { adapter } }: Agent): string =>
  createHash('sha256')
    .update(JSON.stringify([adapter.kind, adapter.connection]))
    .digest('hex');

/** Nothing when it was made with other adapter settings. */
export async function lastInventorySync(agent: Agent): Promise<InventorySync | undefined> {
  const sync = await readInventorySync(agent.db);
  return sync?.source === inventorySourceOf(agent) ? sync : undefined;
}

export interface InventoryStatus {
  supported: boolean;
  /** What the ad server calls a piece of inventory. */
  label: string;
  /** A sync is under way, or waiting to start or to be tried again. */
  syncing: boolean;
  syncedAt?: string;
  /** Why the last attempt failed. */
  error?: string;
  /** By kind. */
  counts: Record<string, number>;
}

export async function inventoryStatus(agent: Agent): Promise<InventoryStatus> {
  // In this order, so that a sync which ends in between is not reported as neither running nor done.
  const syncing = await hasJobOfKey(agent.db, SYNC_INVENTORY);
  const sync = await lastInventorySync(agent);
  return {
    supported: syncsInventory(agent),
    label: agent.adapter.capabilities.inventoryLabel,
    syncing,
    syncedAt: sync?.syncedAt?.toISOString(),
    error: sync?.error ?? undefined,
    counts: sync?.counts ?? {},
  };
}

/** Returns at once. Asking again while a sync is under way starts no second one. */
export async function requestInventorySync(agent: Agent, principal: Principal): Promise<void> {
  if (!syncsInventory(agent))
    throw new AdcpError('UNSUPPORTED_FEATURE', `The ${agent.adapter.name} adapter has no inventory to sync.`);
  await transaction(agent.db, async (tx) => {
    await agent.jobs.enqueue(tx, SYNC_INVENTORY, {}, { uniqueKey: SYNC_INVENTORY });
    await agent.audit.record(tx, { operation: 'inventory.sync_requested', principal });
  });
}

function readCursor(cursor: string): InventoryFilter['after'] {
  const [kind, id, name, ...rest] = Buffer.from(cursor, 'base64url').toString().split('\0');
  if (kind && id && name !== undefined && rest.length === 0) return { kind, id, name };
  throw new AdcpError('INVALID_REQUEST', 'The cursor is not one that this list gave out.', {
    field: 'cursor',
  });
}

/** In order of name. `search` is words that must all be in the name or path, or be the id. */
export async function browseInventory(
  agent: Agent,
  query: { kind?: string; search?: string; cursor?: string; limit?: number } = {},
): Promise<{ items: InventoryItem[]; cursor?: string }> {
  if (!syncsInventory(agent)) return { items: [] };
  const limit = Math.min(Math.max(Math.floor(query.limit ?? 0) || 50, 1), 200);
  const found = await listInventory(agent.db, {
    kind: query.kind?.replaceAll('\0', ' '),
    words: (query.search?.match(/[^\s\p{Cc}]+/gu) ?? []).slice(0, 10),
    after: query.cursor ? readCursor(query.cursor) : undefined,
    limit: limit + 1,
  });
  const last = found.length > limit ? found[limit - 1] : undefined;
  const cursor = last && Buffer.from([last.kind, last.id, last.name].join('\0')).toString('base64url');
  return { items: found.slice(0, limit), cursor };
}

/** Nothing for an item that is unknown, or that a product cannot be made from. */
export async function suggestProduct(
  agent: Agent,
  key: InventoryKey,
): Promise<ProductSuggestion | undefined> {
  const [item] = (key.kind + key.id).includes('\0') ? [] : await findInventory(agent.db, [key]);
  return item && agent.adServer.suggestProduct?.(item);
}

async function unknownInventory(agent: Agent, settings: unknown): Promise<InventoryKey[]> {
  const named = agent.adServer.inventoryOf?.(settings) ?? [];
  if (named.length === 0 || !(await lastInventorySync(agent))?.syncedAt) return [];
  const known = new Set((await findInventory(agent.db, named)).map(({ kind, id }) => `${kind}/${id}`));
  return named.filter(({ kind, id }) => !known.has(`${kind}/${id}`));
}

/** What would stop a product from booking. Its ids are checked only once a sync has finished. */
export async function checkProduct(agent: Agent, product: ProductSpec): Promise<ProductProblem[]> {
  const { adapter, config } = agent;
  const settings = adapter.productSchema.safeParse(adServerSettingsOf(product, config.inventoryProfiles));
  const unknown = settings.success ? await unknownInventory(agent, settings.data) : [];
  return [
    ...productProblems(product, config, adapter),
    ...unknown.map(({ kind, id }) => ({
      path: ['adServer'],
      message: `The last inventory sync found no ${kind} ${id}.`,
    })),
  ];
}
