import type { AdServerSource } from './ad-server.ts';
import { isSet } from './report.ts';
import type { Report } from './report.ts';
import type { SecretDraft } from './secrets.ts';
import type { Source } from './source.ts';

const UNMATCHED_COLUMNS = [
  'admin_token',
  'authorized_domains',
  'auto_approve_format_ids',
  'hitl_webhook_url',
  'policy_settings',
  'advertising_policy',
  'ai_policy',
  'ai_config',
  'creative_review_criteria',
  'product_ranking_prompt',
  'signals_agent_config',
  'measurement_providers',
  'account_approval_mode',
  'order_name_template',
  'line_item_name_template',
  'gam_order_name_template',
  'gam_line_item_name_template',
];

async function reportUnmatched(
  source: Source,
  { tenant, settings }: AdServerSource,
  report: Report,
): Promise<void> {
  const unmatched = UNMATCHED_COLUMNS.filter((column) => isSet(tenant[column] ?? settings[column]));
  if (unmatched.length > 0) report.leave('tenant settings', unmatched.join(', '));
  if (tenant.approval_mode === 'ai-powered') report.leave('AI review of creatives', 'people now review them');
  if (tenant.slack_webhook_url && tenant.slack_audit_webhook_url)
    report.leave('slack_audit_webhook_url', 'all messages go to the one Slack webhook');
  for (const { principal_id, is_active } of await source.all('push_notification_configs')) {
    if (is_active !== false)
      report.leave(
        `push notifications of ${principal_id}`,
        'the buyer sends push_notification_config with each request',
      );
  }
}

/** The fields of the Tenant that say how it sells and who is told. */
export async function policiesOf(
  source: Source,
  adServer: AdServerSource,
  secret: SecretDraft,
  report: Report,
): Promise<object> {
  await reportUnmatched(source, adServer, report);
  const { tenant, settings } = adServer;
  const prefix = settings.adapter_type?.replace('google_ad_manager', 'gam');
  const byHand = [
    tenant.human_review_required,
    // For Kevel, Prebid takes a null for yes.
    settings[`${prefix}_manual_approval_required`] ?? prefix === 'kevel',
    settings.config_json?.manual_approval_required,
  ].some(Boolean);
  const slackUrl = tenant.slack_webhook_url || tenant.slack_audit_webhook_url;
  return {
    auth: { legacyHeaderAliases: ['x-adcp-auth'] },
    approvals: {
      mediaBuys: byHand ? 'Manual' : 'Automatic',
      creatives: tenant.approval_mode === 'auto-approve' ? 'Automatic' : 'Manual',
    },
    limits: (await source.all('currency_limits')).map((limit) => ({
      currency: limit.currency_code.toUpperCase(),
      // Zero is Prebid's "no limit".
      minPackageBudget: limit.min_package_budget || undefined,
      maxDailySpend: limit.max_daily_package_spend || undefined,
    })),
    accounts: isSet(tenant.supported_billing) ? { billing: tenant.supported_billing } : undefined,
    notifications: slackUrl
      ? { slack: { webhookUrlSecretRef: secret.add('slack-webhook-url', slackUrl) } }
      : undefined,
  };
}
