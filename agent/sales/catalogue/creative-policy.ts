import type { Agent } from '../../agent.ts';

export interface Verifier {
  agent_url: string;
  feature_id?: string;
  providers?: string[];
}

/** A product's `creative_policy`. */
export interface CreativePolicy {
  provenance_required?: boolean;
  provenance_requirements?: {
    require_digital_source_type?: boolean;
    require_disclosure_metadata?: boolean;
    require_embedded_provenance?: boolean;
  };
  accepted_verifiers?: Verifier[];
  [field: string]: unknown;
}

/** The tenant's policy, as its products show it. */
export function creativePolicyOf({ config }: Agent): CreativePolicy | undefined {
  if (!config.creativePolicy) return undefined;
  const { requireProvenance: required, verifiers } = config.creativePolicy;
  return {
    co_branding: 'optional',
    landing_page: 'any',
    templates_available: false,
    provenance_required: required !== undefined,
    provenance_requirements: required && {
      require_digital_source_type: required.digitalSourceType,
      require_disclosure_metadata: required.disclosure,
      require_embedded_provenance: required.embedded,
    },
    accepted_verifiers:
      verifiers.length > 0
        ? verifiers.map(({ url, featureId, providers }) => ({
            agent_url: url,
            feature_id: featureId,
            providers,
          }))
        : undefined,
  };
}
