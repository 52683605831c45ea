// The columns that are read, as of the Prebid Sales Agent 2.0.0. A null arrives as undefined.
// Rows are sorted, looked up and named in the report by their first column.
import { z } from 'zod';

const text = z.string().optional();
const flag = z.boolean().optional();
const number = z.coerce.number().optional();
const instant = z.coerce.date().transform((date) => date.toISOString());

function decodeTwice(value: unknown): unknown {
  try {
    return typeof value === 'string' ? (JSON.parse(value) ?? undefined) : value;
  } catch {
    return value;
  }
}

/** Older releases stored some JSON as a string of JSON. */
const json = <T extends z.ZodType>(schema: T) => z.preprocess(decodeTwice, schema.optional());
const anything = z.record(z.string(), z.unknown());
const names = json(z.array(z.string()));
const externalId = z.coerce.string().optional();

const formatIds = z.array(
  z.preprocess(
    (format) => (typeof format === 'string' ? { id: format } : format),
    z.object({ id: z.string(), width: number, height: number, duration_ms: number }),
  ),
);

const packageTerms = z.object({
  package_id: text,
  product_id: text,
  budget: z.union([z.number(), z.object({ total: z.number() }).transform(({ total }) => total)]).optional(),
  bid_price: number,
  pacing: text,
  paused: flag,
  targeting_overlay: anything.optional(),
});

export const TABLES = {
  tenants: z.looseObject({
    tenant_id: z.string(),
    name: z.string(),
    subdomain: z.string(),
    is_active: flag,
    ad_server: text,
    virtual_host: text,
    human_review_required: flag,
    approval_mode: text,
    slack_webhook_url: text,
    slack_audit_webhook_url: text,
    authorized_emails: names,
    supported_billing: names,
  }),
  adapter_config: z.looseObject({
    adapter_type: z.string(),
    gam_network_code: text,
    gam_refresh_token: text,
    gam_service_account_json: text,
    gam_auth_method: text,
    gam_trafficker_id: text,
    gam_network_timezone: text,
    gam_manual_approval_required: flag,
    kevel_api_key: text,
    kevel_manual_approval_required: flag,
    mock_manual_approval_required: flag,
    triton_station_id: text,
    axe_include_key: text,
    axe_exclude_key: text,
    config_json: json(anything),
  }),
  currency_limits: z.object({
    currency_code: z.string(),
    min_package_budget: number,
    max_daily_package_spend: number,
  }),
  principals: z.object({
    principal_id: z.string(),
    name: z.string(),
    platform_mappings: json(anything),
    access_token: z.string(),
  }),
  accounts: z.object({
    account_id: z.string(),
    name: text,
    status: z.enum(['active', 'pending_approval', 'rejected', 'payment_required', 'suspended', 'closed']),
    operator: text,
    billing: text,
    payment_terms: text,
    brand: json(z.object({ domain: text, brand_id: text })),
    governance_agents: json(z.array(z.unknown())),
    sandbox: flag,
    principal_id: text,
  }),
  agent_account_access: z.object({ principal_id: z.string(), account_id: z.string() }),
  users: z.object({ email: z.string(), role: z.string(), is_active: flag }),
  tenant_auth_configs: z.object({
    oidc_enabled: flag,
    oidc_discovery_url: text,
    oidc_client_id: text,
    oidc_client_secret_encrypted: text,
  }),
  products: z.looseObject({
    product_id: z.string(),
    name: z.string(),
    description: text,
    format_ids: json(formatIds),
    delivery_type: z.string(),
    expires_at: instant.optional(),
    archived_at: text,
    is_dynamic_variant: flag,
    countries: names,
    channels: names,
    implementation_config: json(anything),
    inventory_profile_id: number,
    property_ids: names,
    property_tags: names,
    allowed_principal_ids: names,
  }),
  product_inventory_mappings: z.object({
    product_id: z.string(),
    inventory_type: z.string(),
    inventory_id: z.string(),
  }),
  pricing_options: z.object({
    product_id: z.string(),
    pricing_model: z.string(),
    rate: number,
    currency: z.string(),
    is_fixed: z.boolean(),
    price_guidance: json(z.object({ floor: number, p25: number, p50: number, p75: number, p90: number })),
    parameters: json(anything),
    min_spend_per_package: number,
  }),
  inventory_profiles: z.object({
    id: z.number(),
    profile_id: z.string(),
    description: text,
    inventory_config: json(anything),
    format_ids: json(formatIds),
    publisher_properties: json(
      z.array(
        z.object({
          property_ids: z.array(z.string()).optional(),
          property_tags: z.array(z.string()).optional(),
        }),
      ),
    ),
  }),
  authorized_properties: z.object({
    property_id: z.string(),
    property_type: z.string(),
    name: z.string(),
    identifiers: json(z.array(z.object({ type: z.string(), value: z.string() }))),
    tags: names,
    publisher_domain: z.string(),
  }),
  media_buys: z.object({
    media_buy_id: z.string(),
    principal_id: z.string(),
    account_id: text,
    status: z.string(),
    is_paused: flag,
    budget: number,
    currency: text,
    start_date: z.string(),
    end_date: z.string(),
    start_time: instant.optional(),
    end_time: instant.optional(),
    created_at: instant.optional(),
    updated_at: instant.optional(),
    raw_request: json(
      z.object({
        brand: z.object({ domain: z.string(), brand_id: text }).optional().catch(undefined),
        po_number: text,
        idempotency_key: text,
        context: anything.optional(),
        reporting_webhook: anything.optional(),
        packages: z.array(packageTerms).optional(),
      }),
    ),
  }),
  media_packages: z.object({
    media_buy_id: z.string(),
    package_id: z.string(),
    budget: number,
    bid_price: number,
    pacing: text,
    package_config: json(
      packageTerms.extend({
        platform_order_id: externalId,
        platform_line_item_id: externalId,
        pricing_info: z
          .object({ pricing_model: text, currency: text, is_fixed: flag, rate: number, bid_price: number })
          .optional(),
      }),
    ),
  }),
  creatives: z.object({
    creative_id: z.string(),
    principal_id: z.string(),
    name: z.string(),
    format: z.string(),
    agent_url: z.string(),
    format_parameters: json(z.object({ width: number, height: number, duration_ms: number })),
    status: z.string(),
    created_at: instant.optional(),
    updated_at: instant.optional(),
    approved_at: instant.optional(),
    data: json(
      z.object({
        assets: anything.optional(),
        url: text,
        click_url: text,
        snippet: text,
        width: number,
        height: number,
        duration: number,
        provenance: anything.optional(),
        platform_creative_id: externalId,
      }),
    ),
  }),
  creative_assignments: z.object({
    media_buy_id: z.string(),
    package_id: z.string(),
    creative_id: z.string(),
    weight: number,
    created_at: instant,
  }),
  workflow_steps: z.object({
    step_id: z.string(),
    tool_name: text,
    comments: z.unknown().optional(),
    status: z.string(),
    created_at: text,
    request_data: json(
      z.object({
        media_buy_id: text,
        paused: flag,
        budget: packageTerms.shape.budget.catch(undefined),
        start_time: z.unknown().optional(),
        end_time: z.unknown().optional(),
        packages: z
          .array(packageTerms.pick({ package_id: true, budget: true, paused: true, targeting_overlay: true }))
          .optional(),
      }),
    ),
  }),
  push_notification_configs: z.object({ principal_id: z.string(), is_active: flag }),
  audit_logs: z.object({
    log_id: z.number(),
    timestamp: instant.optional(),
    operation: z.string(),
    principal_id: text,
    principal_name: text,
    success: z.boolean(),
    error_message: text,
    details: z.preprocess(decodeTwice, z.unknown()).optional(),
    violation_type: text,
    resource_type: text,
    resource_id: text,
  }),
};

export type Table = keyof typeof TABLES;
export type Row<T extends Table> = z.infer<(typeof TABLES)[T]>;
export type PackageTerms = z.infer<typeof packageTerms>;

/** All that Prebid holds of one buy. */
export interface BuyRows {
  buy: Row<'media_buys'>;
  packages: Row<'media_packages'>[];
  assignments: Row<'creative_assignments'>[];
  creatives: Row<'creatives'>[];
  /** The calls of update_media_buy that succeeded, oldest first. */
  updates: Row<'workflow_steps'>[];
  /** Whether the call that made it ended in an error. */
  wasRefused: boolean;
}
