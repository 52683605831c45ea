// A database shaped like the Prebid Sales Agent's, with the columns that matter to an import.
import { inDays } from '../../support/buyer.ts';
import { createDatabase } from '../../support/database.ts';

/** Text unless a type follows the name. */
const COLUMNS = {
  alembic_version: 'version_num',
  tenants: `name subdomain is_active:bool ad_server virtual_host human_review_required:bool approval_mode admin_token
    slack_webhook_url slack_audit_webhook_url authorized_emails:jsonb supported_billing:jsonb ai_policy:jsonb`,
  adapter_config: `adapter_type gam_network_code gam_refresh_token gam_service_account_json gam_auth_method
    gam_trafficker_id gam_network_timezone gam_manual_approval_required:bool kevel_api_key triton_station_id
    kevel_manual_approval_required:bool mock_manual_approval_required:bool axe_include_key axe_exclude_key
    config_json:jsonb`,
  currency_limits: 'currency_code min_package_budget:numeric max_daily_package_spend:numeric',
  principals: 'principal_id name platform_mappings:jsonb access_token',
  accounts: `account_id name status operator billing payment_terms brand:jsonb governance_agents:jsonb sandbox:bool
    principal_id`,
  agent_account_access: 'principal_id account_id',
  users: 'email role is_active:bool',
  tenant_auth_configs: 'oidc_enabled:bool oidc_discovery_url oidc_client_id oidc_client_secret_encrypted',
  products: `product_id name description format_ids:jsonb delivery_type expires_at:timestamptz archived_at:timestamptz
    is_dynamic_variant:bool countries:jsonb channels:jsonb implementation_config:jsonb inventory_profile_id:int
    property_ids:jsonb property_tags:jsonb allowed_principal_ids:jsonb targeting_template:jsonb`,
  product_inventory_mappings: 'product_id inventory_type inventory_id',
  pricing_options: `product_id pricing_model rate:numeric currency is_fixed:bool price_guidance:jsonb parameters:jsonb
    min_spend_per_package:numeric`,
  inventory_profiles:
    'id:int profile_id description inventory_config:jsonb format_ids:jsonb publisher_properties:jsonb',
  authorized_properties: 'property_id property_type name identifiers:jsonb tags:jsonb publisher_domain',
  media_buys: `media_buy_id principal_id account_id status is_paused:bool budget:float8 currency start_date:date
    end_date:date start_time:timestamptz end_time:timestamptz created_at:timestamptz updated_at:timestamptz
    raw_request:jsonb`,
  media_packages: 'media_buy_id package_id budget:numeric bid_price:numeric pacing package_config:json',
  creatives: `creative_id principal_id name format agent_url format_parameters:jsonb status data:jsonb
    created_at:timestamptz updated_at:timestamptz approved_at:timestamptz`,
  creative_assignments: 'media_buy_id package_id creative_id weight:int created_at:timestamptz',
  workflow_steps: 'step_id tool_name status request_data:jsonb comments:jsonb created_at:timestamptz',
  push_notification_configs: 'principal_id is_active:bool',
  audit_logs: `log_id:int timestamp:timestamptz operation principal_id principal_name success:bool error_message
    details:jsonb violation_type resource_type resource_id`,
};

export type Rows = Partial<Record<keyof typeof COLUMNS, object[]>>;

export async function createPrebid(tenants: Record<string, Rows>) {
  const database = await createDatabase({ empty: true });
  const tables = Object.entries(COLUMNS).map(([table, list]) => {
    const columns = [
      ...list.split(/\s+/),
      ...(['media_packages', 'workflow_steps'].includes(table) ? [] : ['tenant_id']),
    ];
    return `CREATE TABLE ${table} (${columns.map((column) => `${column}:text`.split(':', 2).join(' ')).join(', ')});`;
  });
  await database.query(tables.join('\n'));
  for (const [subdomain, given] of Object.entries(tenants)) {
    const tenant = { name: 'Harbor News', subdomain, ad_server: 'mock', approval_mode: 'auto-approve' };
    for (const [table, rows] of Object.entries({
      ...given,
      tenants: [{ ...tenant, ...given.tenants?.[0] }],
    })) {
      await database.query(`INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`, [
        JSON.stringify(rows.map((row) => ({ tenant_id: `id-of-${subdomain}`, ...row }))),
      ]);
    }
  }
  const everything = Object.keys(COLUMNS).map(
    (table) => `(SELECT json_agg(t)::text FROM ${table} t) AS ${table}`,
  );
  return { ...database, contents: () => database.query(`SELECT ${everything.join(', ')}`) };
}

export const BUYER = '5f0c1f0e-7c1b-4d55-9a52-0d4e3b6f8a11';
export const CREATIVE_AGENT = 'https://creative.adcontextprotocol.org';
export const [START, END] = [inDays(-5), inDays(25)];

export const principal = (changes: object = {}) => ({
  principal_id: BUYER,
  name: 'Acme Outdoor',
  access_token: 'tok_acme_kept',
  platform_mappings: { mock: { advertiser_id: 'adv-1' } },
  ...changes,
});

export const product = (product_id: string, changes: object = {}) => ({
  product_id,
  name: 'Premium display',
  delivery_type: 'guaranteed',
  format_ids: [{ agent_url: CREATIVE_AGENT, id: 'display_300x250' }],
  property_tags: ['all_inventory'],
  ...changes,
});

export const price = (product_id: string, changes: object = {}) => ({
  product_id,
  pricing_model: 'cpm',
  rate: 15,
  currency: 'USD',
  is_fixed: true,
  ...changes,
});

export const mediaBuy = (media_buy_id: string, changes: object = {}, requested: object[] = [{}]) => ({
  media_buy_id,
  principal_id: BUYER,
  status: 'active',
  currency: 'USD',
  budget: 5000,
  start_date: START.slice(0, 10),
  end_date: END.slice(0, 10),
  start_time: START,
  end_time: END,
  created_at: START,
  raw_request: {
    brand: { domain: 'acmeoutdoor.example' },
    packages: requested.map((terms) => ({ product_id: 'prod_display', budget: 5000, ...terms })),
  },
  ...changes,
});

/** As Prebid stores a new one: with no budget of its own. It was sold at 12.50. */
export const mediaPackage = (media_buy_id: string, package_id: string, config: object = {}) => ({
  media_buy_id,
  package_id,
  package_config: {
    product_id: 'prod_display',
    paused: false,
    budget: null,
    pricing_info: { rate: 12.5, currency: 'USD', is_fixed: true, pricing_model: 'cpm' },
    platform_order_id: media_buy_id,
    ...config,
  },
});

export const creative = (creative_id: string, data: object = {}, changes: object = {}) => ({
  creative_id,
  principal_id: BUYER,
  name: 'Autumn banner',
  format: 'display_300x250',
  agent_url: CREATIVE_AGENT,
  status: 'approved',
  created_at: START,
  data: {
    assets: {
      click_url: { url: 'https://acmeoutdoor.example/autumn' },
      banner_image: { url: 'https://cdn.acmeoutdoor.example/autumn.png', width: 300, height: 250 },
    },
    ...data,
  },
  ...changes,
});

export const assignment = (media_buy_id: string, package_id: string, creative_id: string) => ({
  media_buy_id,
  package_id,
  creative_id,
  weight: 100,
  created_at: START,
});

/** Calls of update_media_buy that succeeded, a minute apart. */
export const updates = (media_buy_id: string, ...requests: object[]) =>
  requests.map((request, index) => ({
    step_id: `step_${media_buy_id}_${requests.length - index}`,
    tool_name: 'update_media_buy',
    status: 'completed',
    request_data: { media_buy_id, protocol: 'mcp', ...request },
    comments: [],
    created_at: new Date(Date.parse(START) + index * 60_000).toISOString(),
  }));
