import type { CreativeAsset } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import type { ErrorCode } from '../../model/errors.ts';
import { listAssets } from '../../model/formats/assets.ts';
import { canonicalUrl } from '../../model/formats/format-id.ts';
import type { CreativePolicy, Verifier } from '../catalogue/creative-policy.ts';

interface Evidence {
  provider: string;
  verify_agent?: { agent_url: string; feature_id?: string };
}

export interface Provenance {
  digital_source_type?: string;
  human_oversight?: string;
  disclosure?: { required: boolean; jurisdictions?: unknown[] };
  embedded_provenance?: Evidence[];
  watermarks?: Evidence[];
}

export interface Claim {
  provenance: Provenance;
  /** Its place in the creative. */
  path: string;
}

/** Each provenance that a creative declares. An asset's own replaces the creative's, with no merging. */
export function claimsOf(creative: CreativeAsset): Claim[] {
  const holders = [{ provenance: creative.provenance, path: '' }, ...listAssets(creative.assets)];
  return holders.flatMap(({ provenance, path }) =>
    provenance ? { provenance: provenance as Provenance, path: `${path && `${path}.`}provenance` } : [],
  );
}

export const evidenceOf = ({ provenance, path }: Claim): (Evidence & { path: string })[] =>
  (['embedded_provenance', 'watermarks'] as const).flatMap((list) =>
    (provenance[list] ?? []).map((entry, index) => ({ ...entry, path: `${path}.${list}[${index}]` })),
  );

export const findVerifier = (verifiers: Verifier[], url: string): Verifier | undefined =>
  verifiers.find(({ agent_url }) => canonicalUrl(agent_url) === canonicalUrl(url));

const REQUIREMENTS: {
  flag: keyof NonNullable<CreativePolicy['provenance_requirements']>;
  code: ErrorCode;
  name: string;
  met(provenance: Provenance): unknown;
}[] = [
  {
    flag: 'require_digital_source_type',
    code: 'PROVENANCE_DIGITAL_SOURCE_TYPE_MISSING',
    name: 'digital_source_type',
    met: ({ digital_source_type }) => digital_source_type,
  },
  {
    flag: 'require_disclosure_metadata',
    code: 'PROVENANCE_DISCLOSURE_MISSING',
    name: 'disclosure',
    met: ({ disclosure }) => disclosure && (!disclosure.required || disclosure.jurisdictions?.length),
  },
  {
    flag: 'require_embedded_provenance',
    code: 'PROVENANCE_EMBEDDED_MISSING',
    name: 'embedded_provenance',
    met: ({ embedded_provenance }) => embedded_provenance?.length,
  },
];

function assertRequired(claims: Claim[], policy: CreativePolicy, field: string): void {
  if (claims.length === 0)
    throw new AdcpError('PROVENANCE_REQUIRED', 'This seller requires provenance on every creative.', {
      field: `${field}.provenance`,
    });
  for (const requirement of REQUIREMENTS.filter(({ flag }) => policy.provenance_requirements?.[flag])) {
    const short = claims.find(({ provenance }) => !requirement.met(provenance));
    if (short)
      throw new AdcpError(
        requirement.code,
        `This seller requires a complete ${requirement.name} in provenance.`,
        {
          field: `${field}.${short.path}.${requirement.name}`,
        },
      );
  }
}

/** Checks that what a policy asks for is declared. Whether it is true is for a verifier. */
export function assertProvenance(
  creative: CreativeAsset,
  policy: CreativePolicy | undefined,
  field: string,
): void {
  if (!policy) return;
  const claims = claimsOf(creative);
  if (policy.provenance_required) assertRequired(claims, policy, field);
  const verifiers = policy.accepted_verifiers;
  const stranger =
    verifiers &&
    claims
      .flatMap(evidenceOf)
      .find(({ verify_agent }) => verify_agent && !findVerifier(verifiers, verify_agent.agent_url));
  if (stranger)
    throw new AdcpError(
      'PROVENANCE_VERIFIER_NOT_ACCEPTED',
      `The verifier is not one that this seller accepts: ${verifiers.map(({ agent_url }) => agent_url).join(', ')}.`,
      { field: `${field}.${stranger.path}.verify_agent.agent_url` },
    );
}
