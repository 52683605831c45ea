import type { Agent } from '../../agent.ts';
import type { Creative, CreativeAsset } from '../../model/creative.ts';
import { AdcpError, messageOf } from '../../model/errors.ts';
import type { Verifier } from '../catalogue/creative-policy.ts';
import { askVerifier } from './ask-verifier.ts';
import type { FeatureResult } from './ask-verifier.ts';
import { claimsOf, evidenceOf, findVerifier } from './provenance.ts';
import type { Claim } from './provenance.ts';

const AI_SOURCES = [
  'trained_algorithmic_media',
  'composite_with_trained_algorithmic_media',
  'composite_synthetic',
];
const AI_FEATURE = /(^|[.:])ai_(generated|modified)$/;
const LEAST_CONFIDENCE = 0.9;

interface Check {
  verifier: Verifier;
  featureId: string;
}

/** The verifier that the buyer names, which is on the list. When it names none, the first that reads its marks. */
function checkOf(claim: Claim, verifiers: Verifier[]): Check | undefined {
  const evidence = evidenceOf(claim);
  const named = evidence.find(({ verify_agent }) => verify_agent)?.verify_agent;
  const verifier = named
    ? findVerifier(verifiers, named.agent_url)
    : verifiers.find(
        ({ providers }) => !providers || evidence.some(({ provider }) => providers.includes(provider)),
      );
  return verifier && { verifier, featureId: verifier.feature_id ?? named?.feature_id ?? 'ai_generated' };
}

/** Only the listed fields are passed on: a verifier's own details may speak of its other customers. */
function assertNotContradicted(
  { provenance, path }: Claim,
  { verifier }: Check,
  results: FeatureResult[],
  field: string,
): void {
  const claimed = provenance.digital_source_type;
  if (!claimed || AI_SOURCES.includes(claimed)) return;
  const finding = results.find(
    ({ feature_id, value, confidence = 1 }) =>
      AI_FEATURE.test(feature_id) && value === true && confidence >= LEAST_CONFIDENCE,
  );
  if (!finding) return;
  const { feature_id, value: observed_value, confidence } = finding;
  throw new AdcpError(
    'PROVENANCE_CLAIM_CONTRADICTED',
    `The creative claims ${claimed}, but the verifier found ${feature_id}.`,
    {
      field: `${field}.${path}.digital_source_type`,
      details: {
        agent_url: verifier.agent_url,
        feature_id,
        claimed_value: claimed,
        observed_value,
        confidence,
      },
    },
  );
}

/** A claim that human work lifts the duty to disclose is no ground for refusal, but someone should be able to audit it. */
function observe({ provenance, path }: Claim, { verifier, featureId }: Check): Record<string, unknown>[] {
  const { human_oversight, disclosure } = provenance;
  if ((human_oversight !== 'edited' && human_oversight !== 'directed') || disclosure?.required !== false)
    return [];
  return [
    {
      code: 'OVERSIGHT_DISCLOSURE_CARVEOUT_CLAIMED',
      severity: 'audit-worthy',
      recovery: 'informational',
      field: `creative_manifest.${path}.disclosure.required`,
      message: `The creative claims to need no disclosure because a person ${human_oversight} it.`,
      details: {
        agent_url: verifier.agent_url,
        feature_id: featureId,
        claimed_value: { human_oversight, disclosure_required: false },
      },
    },
  ];
}

/** Throws when a verifier contradicts a claim. A claim that could not be checked holds the creative for a person. */
export async function verifyProvenance(
  agent: Agent,
  asset: CreativeAsset,
  verifiers: Verifier[],
  field: string,
  signal: AbortSignal,
): Promise<Pick<Creative, 'heldFor' | 'observations'>> {
  const answers = new Map<string, FeatureResult[]>();
  const observations = [];
  let heldFor: string | undefined;
  for (const claim of claimsOf(asset)) {
    const check = checkOf(claim, verifiers);
    if (!check) continue;
    const { verifier, featureId } = check;
    const question = `${verifier.agent_url} ${featureId}`;
    try {
      if (!answers.has(question) && !heldFor)
        answers.set(question, await askVerifier(agent, verifier, featureId, asset, signal));
    } catch (error) {
      agent.log.warn(
        { verifier: verifier.agent_url, reason: messageOf(error) },
        'A provenance verifier gave no answer.',
      );
      heldFor = `Its provenance could not be checked with ${verifier.agent_url}.`;
    }
    assertNotContradicted(claim, check, answers.get(question) ?? [], field);
    observations.push(...observe(claim, check));
  }
  return { heldFor, observations: observations.length > 0 ? observations : undefined };
}
