import type { Agent } from '../../agent.ts';
import type { Body } from '../../model/json.ts';
import { REPLAY_SECONDS } from '../tool.ts';
import { MAJOR_VERSION, supportedVersions } from '../versions.ts';
import { signingCapability } from './signing.ts';

export function protocolCapabilities(agent: Agent, writes: string[]): Body {
  const { requestSigning } = agent.config.auth;
  return {
    adcp: {
      major_versions: [MAJOR_VERSION],
      supported_versions: supportedVersions(agent),
      idempotency: { supported: true, replay_ttl_seconds: REPLAY_SECONDS },
    },
    supported_protocols: ['media_buy'],
    specialisms: ['sales-guaranteed', 'sales-non-guaranteed'],
    request_signing: requestSigning && { ...signingCapability(requestSigning), supported_for: writes },
    webhook_signing: {
      supported: true,
      profile: 'adcp/webhook-signing/v1',
      algorithms: ['ed25519'],
      legacy_hmac_fallback: true,
    },
    // The schema allows only HTTPS here.
    identity: agent.url.startsWith('https:')
      ? { brand_json_url: `${agent.url}/.well-known/brand.json` }
      : undefined,
    media_buy: { portfolio: { publisher_domains: [agent.config.publisherDomain] } },
  };
}
