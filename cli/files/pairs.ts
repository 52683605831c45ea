import { loadAdapter } from '../../agent/adapters/registry.ts';
import type { Adapter } from '../../agent/model/ad-server/contract.ts';
import { messageOf } from '../../agent/model/errors.ts';
import { productProblems } from '../../agent/sales/catalogue/problems.ts';
import type { AdapterConfig } from '../../crds/adapter-config.ts';
import { adapterKindOf, checkPair } from '../../crds/agent-config.ts';
import type { Tenant } from '../../crds/tenant.ts';
import { adServerSettingsOf } from '../../crds/tenant/product.ts';
import { codeOf } from '../errors.ts';
import { findingAt, parseExplaining } from './explain.ts';
import type { Finding } from './finding.ts';
import { keyBeside } from './resources.ts';
import type { Resources, Sourced } from './resources.ts';
import { didYouMean } from './suggest.ts';

const adapterKeyOf = (tenant: Tenant): string => keyBeside(tenant, tenant.spec.adapterRef.name);

/** The AdapterConfig may be in the cluster already. But if the files hold one that nothing uses, this is a slip. */
function missingAdapter({ resource, source }: Sourced<Tenant>, resources: Resources): Finding {
  const used = new Set(resources.Tenant.values().map((tenant) => adapterKeyOf(tenant.resource)));
  const unused = [...resources.AdapterConfig.keys()].filter((key) => !used.has(key));
  const missing = `AdapterConfig ${adapterKeyOf(resource)} is not in these files`;
  const message =
    unused.length > 0
      ? `${missing}${didYouMean(adapterKeyOf(resource), unused) || `, which hold ${unused.join(', ')}`}`
      : `${missing}, so the products' adServer settings were not checked`;
  return { ...findingAt(source, ['spec', 'adapterRef', 'name'], message), isWarning: unused.length === 0 };
}

/** A custom module that is not on this machine may well be in the image. */
async function load({
  resource,
  source,
}: Sourced<AdapterConfig>): Promise<{ adapter?: Adapter; findings: Finding[] }> {
  const kind = adapterKindOf(resource);
  try {
    const adapter = await loadAdapter({ kind, connection: resource.spec[kind] });
    const { custom } = resource.spec;
    const parsed =
      custom &&
      parseExplaining(adapter.connectionSchema, custom.settings, source, ['spec', kind, 'settings']);
    return { adapter, findings: parsed?.findings ?? [] };
  } catch (error) {
    const isWarning = codeOf((error as Error).cause) === 'ERR_MODULE_NOT_FOUND';
    const message = `${messageOf(error)}${isWarning ? '; its settings were not checked' : ''}`;
    return { findings: [{ ...findingAt(source, ['spec', kind, 'module'], message), isWarning }] };
  }
}

/** What the operator would refuse, and what would keep the agent from starting. */
function checkProducts(
  { resource: tenant, source }: Sourced<Tenant>,
  config: Sourced<AdapterConfig>,
  adapter: Adapter,
): Finding[] {
  const byAgent = tenant.spec.products.flatMap((product, index) => {
    const at = ['spec', 'products', index];
    const settings = adServerSettingsOf(product, tenant.spec.inventoryProfiles);
    const { findings } = parseExplaining(adapter.productSchema, settings, source, [...at, 'adServer']);
    if (findings.length > 0) return findings;
    return productProblems(product, tenant.spec, adapter).map(({ path, message }) =>
      findingAt(source, [...at, ...path], message),
    );
  });
  if (byAgent.length > 0) return byAgent;
  return checkPair(tenant, config.resource).map(({ kind, path, message }) =>
    findingAt(kind === 'Tenant' ? source : config.source, path, message),
  );
}

/** What is wrong with resources that are each valid alone. */
export async function checkPairs(resources: Resources): Promise<Finding[]> {
  const tenants = [...resources.Tenant.values()];
  const findings = tenants
    .filter(({ resource }) => !resources.AdapterConfig.has(adapterKeyOf(resource)))
    .map((tenant) => missingAdapter(tenant, resources));
  for (const [key, config] of resources.AdapterConfig) {
    const { adapter, findings: own } = await load(config);
    const users = tenants.filter(({ resource }) => adapterKeyOf(resource) === key);
    findings.push(
      ...own,
      ...(adapter ? users.flatMap((tenant) => checkProducts(tenant, config, adapter)) : []),
    );
  }
  return findings;
}
