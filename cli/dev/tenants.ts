import { agentSecretRefs, toAgentConfig } from '../../crds/agent-config.ts';
import type { AgentConfig } from '../../crds/agent-config.ts';
import type { SecretRef } from '../../crds/fields.ts';
import type { Tenant } from '../../crds/tenant.ts';
import { keyBeside } from '../files/resources.ts';
import type { Resources, Sourced } from '../files/resources.ts';
import { valueIn } from '../files/secret.ts';

export interface DevTenant {
  /** `namespace/name` */
  key: string;
  config: AgentConfig;
  /** Those that the files supply, by advertiser. */
  ownTokens: Map<string, string>;
}

function resolveTenant(
  key: string,
  { resource: tenant, source }: Sourced<Tenant>,
  resources: Resources,
): DevTenant {
  const { file, line } = source.locate([]);
  const lacks = (what: string): string =>
    `${file}:${line}: Tenant ${key} needs ${what}, which is not in these files.`;
  const { adapterRef, advertisers, database } = tenant.spec;
  const adapter = resources.AdapterConfig.get(keyBeside(tenant, adapterRef.name))?.resource;
  if (!adapter) throw new Error(lacks(`AdapterConfig ${adapterRef.name}`));

  const readSecret = (ref: SecretRef): string => {
    const secret = resources.Secret.get(keyBeside(tenant, ref.name))?.resource;
    return (secret && valueIn(secret, ref.key)) ?? '';
  };
  const tokenRefs = advertisers.flatMap(({ id, tokenSecretRef: ref }) => (ref ? [[id, ref] as const] : []));
  const missing = [...agentSecretRefs(tenant, adapter), ...tokenRefs.map(([, ref]) => ref)]
    .filter((ref) => readSecret(ref).trim() === '')
    .map((ref) => lacks(`a value for key ${ref.key} of Secret ${ref.name}`));
  if (missing.length > 0) throw new Error([...new Set(missing)].join('\n'));

  const ownTokens = new Map(tokenRefs.map(([id, ref]) => [id, readSecret(ref).trim()]));
  if (new Set(ownTokens.values()).size < ownTokens.size)
    throw new Error(`${file}:${line}: two advertisers of Tenant ${key} have the same token.`);
  // Trying a production file must not migrate the production database.
  if (database.urlSecretRef)
    console.error(`Tenant ${key}: spec.database is not used here; see --database-url.`);
  const config = toAgentConfig(tenant, adapter, readSecret);
  // The file's origins are the cluster's. Here the agent is reached where it listens.
  return {
    key,
    ownTokens,
    config: { ...config, url: undefined, console: { ...config.console, url: undefined } },
  };
}

export function resolveTenants(resources: Resources): DevTenant[] {
  if (resources.Tenant.size === 0) throw new Error('These files hold no Tenant to serve.');
  return [...resources.Tenant].map(([key, tenant]) => resolveTenant(key, tenant, resources));
}
