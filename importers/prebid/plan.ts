import { loadAdapter } from '../../agent/import.ts';
import { adapterConfig } from '../../crds/adapter-config.ts';
import { API_VERSION } from '../../crds/fields.ts';
import { tenant as tenantSchema } from '../../crds/tenant.ts';
import type { ProductSpec } from '../../crds/tenant/product.ts';
import { propertySpec } from '../../crds/tenant/property.ts';
import type { PropertySpec } from '../../crds/tenant/property.ts';
import { adServerIdOf, adServerKindOf, connectionOf } from './ad-server.ts';
import { convertCatalogue } from './catalogue.ts';
import type { Catalogue, Seller } from './catalogue.ts';
import { tenantNameOf, usableId } from './names.ts';
import { policiesOf } from './policies.ts';
import { explainIssues } from './report.ts';
import type { Report } from './report.ts';
import type { Row } from './rows.ts';
import { SecretDraft } from './secrets.ts';
import type { Source } from './source.ts';
import { consoleOf } from './staff.ts';

const MOST_IN_A_LIST = 200;
/** `kubectl apply` keeps the whole resource in an annotation of at most 256 KiB. */
const MOST_PRODUCT_BYTES = 120_000;

export interface PlanOptions {
  namespace?: string;
  timeZone?: string;
  kevelPriorityId?: string;
}

export interface Advertiser {
  id: string;
  name: string;
  adServerId?: string;
  token: string;
}

/** One tenant's settings, converted. */
export interface Plan extends Seller, Pick<Catalogue, 'sold'> {
  name: string;
  timeZone: string;
  resources: object[];
  secrets: object[];
  /** What the resource has no room for, and so goes into PostgreSQL. */
  overflow: { advertisers: Advertiser[]; products: ProductSpec[] };
}

function propertiesOf(rows: Row<'authorized_properties'>[], report: Report): PropertySpec[] {
  return rows.flatMap(
    ({ property_id: id, property_type: type, publisher_domain: domain, ...rest }, index) => {
      const { data, error } = propertySpec.safeParse({
        id,
        type,
        ...rest,
        publisherDomain: domain.toLowerCase(),
      });
      if (data && index < MOST_IN_A_LIST) return data;
      report.leave(
        `property ${id}`,
        error ? explainIssues(error.issues) : `a Tenant holds ${MOST_IN_A_LIST}`,
      );
      return [];
    },
  );
}

/** YAML refers only to YAML, so a product for an advertiser in PostgreSQL goes there too. */
function productsForYaml(products: ProductSpec[], advertisers: Advertiser[]): ProductSpec[] {
  let bytes = 0;
  return products
    .filter(({ visibleTo = [] }) => visibleTo.every((id) => advertisers.some((listed) => listed.id === id)))
    .slice(0, MOST_IN_A_LIST)
    .filter((product) => (bytes += JSON.stringify(product).length) <= MOST_PRODUCT_BYTES);
}

export async function planTenant(
  source: Source,
  tenant: Row<'tenants'>,
  options: PlanOptions,
  report: Report,
): Promise<Plan> {
  const name = tenantNameOf(tenant.subdomain);
  const [tokens, credentials] = [
    new SecretDraft(`${name}-buyers`, report),
    new SecretDraft(`${name}-credentials`, report),
  ];
  const [settings] = await source.all('adapter_config');
  const adServer = { tenant, settings: settings ?? {} };
  const kind = adServerKindOf(adServer, report);
  const advertisers = (await source.all('principals')).map((principal): Advertiser => ({
    id: usableId(principal.principal_id),
    name: principal.name.slice(0, 200) || principal.principal_id,
    adServerId: adServerIdOf(principal, kind, adServer),
    token: principal.access_token,
  }));
  const properties = propertiesOf(await source.all('authorized_properties'), report);
  const seller: Seller = {
    kind,
    adapter: await loadAdapter({ kind, connection: {} }),
    properties,
    advertiserIds: new Set(advertisers.map(({ id }) => id)),
    stationId: settings?.triton_station_id,
  };
  const { onSale, inventoryProfiles, sold } = await convertCatalogue(source, seller, report);
  const listed = advertisers.slice(0, MOST_IN_A_LIST);
  const products = productsForYaml(onSale, listed);

  const host = tenant.virtual_host?.toLowerCase();
  const publisherDomain = properties[0]?.publisherDomain ?? host?.replace(/:\d+$/, '') ?? `${name}.invalid`;
  if (properties.length === 0)
    report.check('publisherDomain', `no property names one, so it is ${publisherDomain}`);
  if (!host) report.check('url', 'set it to the address that buyers use');
  const timeZone = options.timeZone ?? settings?.gam_network_timezone ?? 'UTC';
  const currency = onSale[0]?.pricing[0]?.currency;
  const connection = connectionOf(kind, { ...adServer, ...options, currency }, credentials, report);
  const metadata = { name, namespace: options.namespace };
  const adapterResource = {
    apiVersion: API_VERSION,
    kind: 'AdapterConfig',
    metadata,
    spec: { [kind]: connection },
  };
  const spec = {
    displayName: tenant.name.slice(0, 200),
    publisherDomain,
    url: host ? `https://${host}` : undefined,
    timeZone,
    adapterRef: { name },
    ...(await policiesOf(source, adServer, credentials, report)),
    console: await consoleOf(source, tenant, credentials, report),
    advertisers: listed.map(({ token, ...rest }) => ({
      ...rest,
      tokenSecretRef: tokens.add(rest.id, token),
    })),
    properties,
    inventoryProfiles,
    products,
  };
  const tenantResource = { apiVersion: API_VERSION, kind: 'Tenant', metadata, spec };
  const { error } = adapterConfig.safeParse(adapterResource);
  const issues = [...(error?.issues ?? []), ...(tenantSchema.safeParse(tenantResource).error?.issues ?? [])];
  if (issues.length > 0) throw new Error(`Its settings make no valid resource: ${explainIssues(issues)}`);

  report.count('advertisers', 'in the YAML', listed.length);
  report.count('products', 'in the YAML', products.length);
  const secrets = [tokens, credentials]
    .filter(({ values }) => Object.keys(values).length > 0)
    .map((secret) => ({
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { ...metadata, name: secret.name },
      stringData: secret.values,
    }));
  const overflow = {
    advertisers: advertisers.slice(MOST_IN_A_LIST),
    products: onSale.filter((product) => !products.includes(product)),
  };
  return { ...seller, name, timeZone, sold, overflow, secrets, resources: [adapterResource, tenantResource] };
}
