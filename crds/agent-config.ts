import { ADAPTER_KINDS, PRODUCT_SETTINGS } from './adapter-config.ts';
import type { AdapterConfig, AdapterKind, SyncSpec } from './adapter-config.ts';
import { unsellableParts } from './adapters/sellable.ts';
import { secretRef } from './fields.ts';
import type { SecretRef } from './fields.ts';
import { agentSpec } from './tenant.ts';
import type { AgentSpec, Tenant } from './tenant.ts';
import { adServerSettingsOf } from './tenant/product.ts';

/** All that an agent knows of its tenant, apart from its database and credentials. A change needs a restart. */
export interface AgentConfig extends AgentSpec {
  name: string;
  namespace: string;
  adapter: { kind: AdapterKind; connection: unknown; dryRun: boolean; sync: SyncSpec };
  /** Values of the referenced Secret keys, by `name/key`. Buyers' tokens are never among them. */
  secrets: Record<string, string>;
}

export interface Problem {
  kind: 'Tenant' | 'AdapterConfig';
  path: PropertyKey[];
  message: string;
}

/** A custom adapter's settings may hold anything. A malformed reference is for its own schema to refuse by name. */
export function findSecretRefs(value: unknown): SecretRef[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([field, child]) =>
    /secretRef$/i.test(field) ? (secretRef.safeParse(child).data ?? []) : findSecretRefs(child),
  );
}

function agentSpecOf({ spec }: Tenant): AgentSpec {
  const fields = Object.entries(spec).filter(([field]) => field in agentSpec.shape);
  // Where a token is kept is not the agent's business, and changing it must not roll the pods.
  const advertisers = spec.advertisers.map(({ tokenSecretRef: _, ...advertiser }) => advertiser);
  return { ...(Object.fromEntries(fields) as AgentSpec), advertisers };
}

/** The Secret keys whose values the agent needs: every field whose name ends in `SecretRef`. */
export function agentSecretRefs(tenant: Tenant, adapter: AdapterConfig): SecretRef[] {
  return findSecretRefs([agentSpecOf(tenant), adapter.spec]);
}

export function adapterKindOf({ spec }: AdapterConfig): AdapterKind {
  const [kind, ...others] = ADAPTER_KINDS.filter((candidate) => spec[candidate] !== undefined);
  if (!kind || others.length > 0) throw new Error(`Set exactly one of ${ADAPTER_KINDS.join(', ')}.`);
  return kind;
}

/** What is wrong with two resources that are each valid alone. */
export function checkPair(tenant: Tenant, adapter: AdapterConfig): Problem[] {
  const kind = adapterKindOf(adapter);
  return tenant.spec.products.flatMap((product, index) => {
    const settings = adServerSettingsOf(product, tenant.spec.inventoryProfiles);
    const issues = PRODUCT_SETTINGS[kind].safeParse(settings).error?.issues ?? [];
    return [
      ...issues.map(({ path, message }) => ({ path: ['adServer', ...path], message })),
      ...unsellableParts(product, { kind, connection: adapter.spec[kind] }),
    ].map(({ path, message }): Problem => ({
      kind: 'Tenant',
      path: ['spec', 'products', index, ...path],
      message,
    }));
  });
}

export function toAgentConfig(
  tenant: Tenant,
  adapter: AdapterConfig,
  readSecret: (ref: SecretRef) => string,
): AgentConfig {
  const kind = adapterKindOf(adapter);
  const secrets = agentSecretRefs(tenant, adapter).map(
    (ref) => [`${ref.name}/${ref.key}`, readSecret(ref)] as const,
  );
  return {
    ...agentSpecOf(tenant),
    name: tenant.metadata.name,
    namespace: tenant.metadata.namespace ?? 'default',
    adapter: { kind, connection: adapter.spec[kind], dryRun: adapter.spec.dryRun, sync: adapter.spec.sync },
    secrets: Object.fromEntries(secrets),
  };
}

export function secretValue(config: Pick<AgentConfig, 'secrets'>, { name, key }: SecretRef): string {
  const value = config.secrets[`${name}/${key}`];
  if (value === undefined) throw new Error(`Secret ${name} has no key ${key}.`);
  return value;
}
