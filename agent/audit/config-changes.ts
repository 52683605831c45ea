import { createHash } from 'node:crypto';
import type { AgentConfig } from '../../crds/agent-config.ts';
import type { Agent } from '../agent.ts';
import type { AuditEntry, Principal } from '../model/audit.ts';
import { swapConfigDigests } from '../store/config-digests.ts';
import type { ConfigDigests } from '../store/config-digests.ts';
import { transaction } from '../store/database.ts';

const YAML: Principal = { id: 'yaml', name: 'Kubernetes resources' };

/** Only digests are kept and only names are reported, because a setting may be, or point to, a secret. */
function digestsOf(config: AgentConfig): ConfigDigests {
  const {
    advertisers,
    products,
    adapter,
    secrets,
    console: { users, ...console },
    ...settings
  } = config;
  const canonical = (field: string, value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const { name, key } = value as Record<string, string>;
    if (/secretRef$/i.test(field)) return [name, key, secrets[`${name}/${key}`]];
    return Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)));
  };
  const digest = (value: unknown): string =>
    createHash('sha256')
      .update(JSON.stringify([value], canonical))
      .digest('base64url')
      .slice(0, 16);
  const fields = (object: object): Record<string, string> =>
    Object.fromEntries(
      Object.entries(object).flatMap(([field, value]) =>
        value === undefined ? [] : [[field, digest(value)]],
      ),
    );
  return {
    settings: { tenant: fields({ ...settings, console }) },
    adapter: { adapter: fields(adapter) },
    advertiser: Object.fromEntries(advertisers.map((advertiser) => [advertiser.id, fields(advertiser)])),
    product: Object.fromEntries(products.map((product) => [product.id, fields(product)])),
    user: Object.fromEntries(users.map((user) => [user.email.toLowerCase(), fields(user)])),
  };
}

const keysOf = (...objects: object[]): string[] => [
  ...new Set(objects.flatMap((object) => Object.keys(object))),
];

function changesOf(noun: string, before: ConfigDigests[string], after: ConfigDigests[string]): AuditEntry[] {
  return keysOf(before, after).flatMap((id) => {
    const [old, now] = [before, after].map((side) => (Object.hasOwn(side, id) ? side[id] : undefined));
    const changed = old && now ? keysOf(old, now).filter((field) => old[field] !== now[field]) : undefined;
    if (changed?.length === 0) return [];
    const summary = changed ? `${id}: ${changed.join(', ')}` : id;
    const verb = changed ? 'updated' : now ? 'created' : 'deleted';
    return [{ operation: `${noun}.${verb}`, principal: YAML, details: { id, changed, summary } }];
  });
}

/** Records how this replica's YAML differs from that of the last one to start. */
export function recordConfigChanges(agent: Agent): Promise<void> {
  const after = digestsOf(agent.config);
  return transaction(agent.db, async (tx) => {
    const before = await swapConfigDigests(tx, after);
    const entries = before
      ? Object.entries(after).flatMap(([noun, now]) => changesOf(noun, before[noun] ?? {}, now))
      : [{ operation: 'settings.loaded', principal: YAML, details: { summary: 'First start' } }];
    for (const entry of entries) await agent.audit.record(tx, entry);
  });
}
