import type { Agent } from '../../agent.ts';
import { REPLAY_SECONDS } from '../../jobs/forget-keys.ts';
import { MAJOR_VERSION, VERSIONS } from '../../protocol/versions.ts';
import type { Body } from '../tool.ts';

export function protocolCapabilities(agent: Agent): Body {
  return {
    adcp: {
      major_versions: [MAJOR_VERSION],
      supported_versions: VERSIONS,
      idempotency: { supported: true, replay_ttl_seconds: REPLAY_SECONDS },
    },
    supported_protocols: ['media_buy'],
    specialisms: ['sales-guaranteed', 'sales-non-guaranteed'],
    media_buy: { portfolio: { publisher_domains: [agent.config.publisherDomain] } },
  };
}
