import { isObject } from '../../agent/import.ts';
import type { BuiltInKind } from '../../agent/import.ts';
import type { Report } from './report.ts';
import type { Row } from './rows.ts';
import { decrypt } from './secrets.ts';
import type { SecretDraft } from './secrets.ts';

const KINDS = new Map<string, BuiltInKind>([
  ['mock', 'mock'],
  ['google_ad_manager', 'googleAdManager'],
  ['gam', 'googleAdManager'],
  ['kevel', 'kevel'],
  ['broadstreet', 'broadstreet'],
  ['triton', 'triton'],
  ['triton_digital', 'triton'],
]);

export interface AdServerSource {
  tenant: Row<'tenants'>;
  settings: Partial<Row<'adapter_config'>>;
}

export function adServerKindOf({ tenant, settings }: AdServerSource, report: Report): BuiltInKind {
  const name = settings.adapter_type ?? tenant.ad_server;
  const kind = KINDS.get(name ?? '');
  if (!kind)
    report.check(`ad server ${name ?? '(none)'}`, 'no adapter matches, so the manual adapter is used');
  return kind ?? 'manual';
}

function googleSignIn({ settings }: AdServerSource, secret: SecretDraft, report: Report): object {
  const {
    gam_service_account_json: key,
    gam_refresh_token: refreshToken,
    gam_auth_method: method,
  } = settings;
  if (!refreshToken || (key && method !== 'oauth')) {
    const { value, whyMissing } = decrypt(key);
    return { serviceAccountSecretRef: secret.add('service-account.json', value, whyMissing) };
  }
  const { GAM_OAUTH_CLIENT_ID: clientId, GAM_OAUTH_CLIENT_SECRET: clientSecret } = process.env;
  if (!clientId)
    report.leave('googleAdManager.oauth.clientId', 'GAM_OAUTH_CLIENT_ID is not set; write it in');
  return {
    oauth: {
      clientId: clientId || 'unknown',
      clientSecretRef: secret.add('oauth-client-secret', clientSecret, 'GAM_OAUTH_CLIENT_SECRET is not set'),
      refreshTokenSecretRef: secret.add('oauth-refresh-token', refreshToken),
    },
  };
}

/** What goes under the adapter's name in the AdapterConfig. */
export function connectionOf(
  kind: BuiltInKind,
  source: AdServerSource & { kevelPriorityId?: string; currency?: string },
  secret: SecretDraft,
  report: Report,
): object {
  const { tenant, settings } = source;
  const { api_key: apiKey, network_id: networkId } = settings.config_json ?? {};
  switch (kind) {
    case 'googleAdManager':
      return {
        networkCode: settings.gam_network_code,
        ...googleSignIn(source, secret, report),
        traffickerId: settings.gam_trafficker_id || undefined,
        axeIncludeKey: settings.axe_include_key || undefined,
        axeExcludeKey: settings.axe_exclude_key || undefined,
      };
    case 'kevel':
      if (!source.kevelPriorityId)
        throw new Error(
          'Kevel needs a priority for new flights, and Prebid has none: give --kevel-priority-id.',
        );
      return {
        apiKeySecretRef: secret.add('api-key', settings.kevel_api_key ?? apiKey),
        priorityId: source.kevelPriorityId,
        currency: source.currency,
      };
    case 'broadstreet':
      return { accessTokenSecretRef: secret.add('access-token', apiKey), networkId: asText(networkId) };
    case 'triton':
      report.check(
        'triton.team',
        "it is set to the tenant's name. Ad operations enter Triton buys in TAP by hand",
      );
      return { team: tenant.name };
    default:
      return {};
  }
}

export const asText = (value: unknown): string | undefined =>
  typeof value === 'number' ? String(value) : typeof value === 'string' && value !== '' ? value : undefined;

/** Under the ad server's name, or in older rows flat, as `gam_advertiser_id`. Broadstreet may have a default. */
export function adServerIdOf(
  { platform_mappings: mappings = {} }: Row<'principals'>,
  kind: BuiltInKind,
  { settings }: AdServerSource,
): string | undefined {
  const own = [...KINDS]
    .filter(([, candidate]) => candidate === kind)
    .flatMap(([name]) => {
      const nested = mappings[name];
      const ids = isObject(nested) ? [nested.advertiser_id, nested.id, nested.company_id] : [];
      return [...ids, mappings[`${name}_advertiser_id`]].map(asText);
    })
    .find(Boolean);
  return own ?? asText(settings.config_json?.default_advertiser_id);
}
