import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { adapterConfig } from '../../crds/adapter-config.ts';
import { toAgentConfig } from '../../crds/agent-config.ts';
import { tenant } from '../../crds/tenant.ts';

const example = parseAllDocuments(
  readFileSync(join(import.meta.dirname, '../../examples/tenant.yaml'), 'utf8'),
).map((document) => document.toJS());
const [exampleAdapter, exampleTenant] = ['AdapterConfig', 'Tenant'].map((kind) =>
  example.find((document) => document.kind === kind),
);

export const EXAMPLE_PRODUCTS = exampleTenant.spec.products;

export interface TenantChanges {
  namespace?: string;
  /** Top-level fields of the Tenant's spec. */
  tenant?: Record<string, unknown>;
  /** The AdapterConfig's whole spec. */
  adapterConfig?: Record<string, unknown>;
  /** By `name/key`. */
  secrets?: Record<string, string>;
}

/** The example tenant, with a second live advertiser, `rival`, and with buyers' URLs allowed on loopback only. */
export function testConfig(changes: TenantChanges = {}) {
  const advertisers = [...exampleTenant.spec.advertisers, { id: 'rival', name: 'Rival Brands' }];
  const spec = {
    ...exampleTenant.spec,
    advertisers,
    outbound: { allowedCIDRs: ['127.0.0.0/8'] },
    ...changes.tenant,
  };
  const { namespace = exampleTenant.metadata.namespace } = changes;
  const metadata = { ...exampleTenant.metadata, namespace };
  return toAgentConfig(
    tenant.parse({ ...exampleTenant, metadata, spec }),
    adapterConfig.parse({ ...exampleAdapter, spec: changes.adapterConfig ?? exampleAdapter.spec }),
    ({ name, key }) => changes.secrets?.[`${name}/${key}`] ?? '',
  );
}
