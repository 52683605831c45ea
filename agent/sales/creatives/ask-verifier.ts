import { secretValue } from '../../../crds/agent-config.ts';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { CreativeAsset } from '../../model/creative.ts';
import { canonicalUrl } from '../../model/formats/format-id.ts';
import { callAgent } from '../../outbound/call-agent.ts';
import { createOutbound } from '../../outbound/guard.ts';
import type { Verifier } from '../catalogue/creative-policy.ts';

export interface FeatureResult {
  feature_id: string;
  value: unknown;
  confidence?: number;
}

/** The tenant's own URLs are not buyers' URLs, and may be inside its network. */
const unguarded = perAgent((agent): Agent => ({
  ...agent,
  outbound: createOutbound({ allowedCIDRs: ['0.0.0.0/0', '::/0'] }),
}));

/** A verifier that only a sandbox's fixture names is a buyer's URL, and goes through the guard. */
export async function askVerifier(
  agent: Agent,
  { agent_url }: Verifier,
  featureId: string,
  { format_id, format_kind, assets, provenance }: CreativeAsset,
  signal: AbortSignal,
): Promise<FeatureResult[]> {
  const own = agent.config.creativePolicy?.verifiers.find(
    ({ url }) => canonicalUrl(url) === canonicalUrl(agent_url),
  );
  const token = own?.tokenSecretRef && secretValue(agent.config, own.tokenSecretRef);
  const { results } = await callAgent(
    own ? unguarded(agent) : agent,
    { url: own?.endpoint ?? agent_url, token, signal },
    'get_creative_features',
    { creative_manifest: { format_id, format_kind, assets, provenance }, feature_ids: [featureId] },
  );
  const found = (Array.isArray(results) ? (results as (FeatureResult | null)[]) : []).filter(
    (result): result is FeatureResult => typeof result?.feature_id === 'string',
  );
  if (found.length === 0) throw new Error(`It gave no result for ${featureId}.`);
  return found;
}
