import { PRODUCT_SETTINGS } from '../../crds/adapter-config.ts';
import { adapterKindOf, checkPair } from '../../crds/agent-config.ts';
import type { Tenant } from '../../crds/tenant.ts';
import { adServerSettingsOf } from '../../crds/tenant/product.ts';
import { findingAt, parseExplaining } from './explain.ts';
import { raiseFindings } from './finding.ts';
import type { Finding } from './finding.ts';
import { readObjects } from './read.ts';
import { keyBeside, sortObjects } from './resources.ts';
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

function checkAgainstAdapter(sourced: Sourced<Tenant>, resources: Resources): Finding[] {
  const { resource: tenant, source } = sourced;
  const adapter = resources.AdapterConfig.get(adapterKeyOf(tenant));
  if (!adapter) return [missingAdapter(sourced, resources)];
  // The operator's own check decides. The settings are parsed again first only for the better messages.
  const explained = tenant.spec.products.flatMap((product, index) => {
    const settings = adServerSettingsOf(product, tenant.spec.inventoryProfiles);
    const schema = PRODUCT_SETTINGS[adapterKindOf(adapter.resource)];
    return parseExplaining<unknown>(schema, settings, source, ['spec', 'products', index, 'adServer'])
      .findings;
  });
  if (explained.length > 0) return explained;
  return checkPair(tenant, adapter.resource).map(({ kind, path, message }) =>
    findingAt(kind === 'Tenant' ? source : adapter.source, path, message),
  );
}

/** The one way in which `validate` and `dev` read files. Throws with every fault, by file, line and field. */
export async function loadResources(paths: string[]): Promise<Resources> {
  const read = await readObjects(paths);
  const { resources, findings } = sortObjects(read.objects);
  raiseFindings([...read.findings, ...findings]);
  if (Object.values(resources).every((found: Map<string, unknown>) => found.size === 0))
    throw new Error(`No Tenant or AdapterConfig is in ${paths.join(', ')}.`);
  raiseFindings([...resources.Tenant.values()].flatMap((tenant) => checkAgainstAdapter(tenant, resources)));
  return resources;
}
