import type { Agent } from '../../agent.ts';
import { AdcpError, unsupported } from '../../errors.ts';
import { findCreatives } from '../../store/creatives.ts';
import type { Buyer } from '../buyer.ts';
import { checkManifest } from '../formats/manifest.ts';
import { sortByRole, unservedAssets } from './ad-creative.ts';
import { libraryOf } from './creative.ts';
import type { Creative, CreativeAsset } from './creative.ts';
import { creativePolicyOf } from './policy.ts';
import type { CreativePolicy } from './policy.ts';
import { assertProvenance } from './provenance.ts';
import { assertSameAccount, mergeAsset, revise } from './revision.ts';

/** Both are indexed, and ad servers take no longer names. */
const LONGEST_LABEL = 255;

/** What the library knows that bears on some creatives, read once for all of them. */
export interface Admission {
  agent: Agent;
  buyer: Buyer;
  stored: Map<string, Creative>;
  policy?: CreativePolicy;
}

export async function prepareAdmission(agent: Agent, buyer: Buyer, ids: string[]): Promise<Admission> {
  const stored = await findCreatives(agent.db, libraryOf(buyer), ids);
  return { agent, buyer, stored, policy: creativePolicyOf(agent) };
}

function assertFields(sent: CreativeAsset, field: string): void {
  for (const name of ['creative_id', 'name'] as const)
    if (sent[name].length === 0 || sent[name].length > LONGEST_LABEL || /\p{Cc}/u.test(sent[name]))
      throw new AdcpError(
        'VALIDATION_ERROR',
        `${field}.${name} must be one line of 1 to ${LONGEST_LABEL} characters.`,
        { field: `${field}.${name}` },
      );
  for (const name of ['placement_ids', 'placement_refs'])
    if (sent[name])
      throw unsupported(`${field}.${name}`, 'cannot be honoured: a creative runs on its whole package');
}

/** Throws unless the creative may enter the library. The warnings say what of it will have no effect. */
export async function admit(
  { agent, buyer, policy, ...library }: Admission,
  sent: CreativeAsset,
  field: string,
): Promise<{ creative: Creative; warnings: string[] }> {
  const [id, accountId] = [sent.creative_id, buyer.account?.id];
  const stored = library.stored.get(id);
  assertFields(sent, field);
  assertSameAccount(stored, accountId, `${field}.creative_id`);
  const asset = mergeAsset(stored?.asset, sent);
  const reading = checkManifest(asset, field);
  const { kind } = sortByRole(reading);
  if (!agent.adapter.capabilities.formatKinds.includes(kind))
    throw new AdcpError('UNSUPPORTED_FEATURE', `This seller's ad server takes no ${kind} creatives.`, {
      field: `${field}.${asset.format_id ? 'format_id' : 'format_kind'}`,
    });
  assertProvenance(asset, policy, field);
  const warnings = unservedAssets(reading).map(
    ({ path }) => `${path} is kept in the library, but is not part of the ${kind} ad that is served.`,
  );
  if (sent.status) warnings.push("status has no effect: it is decided by the seller's review.");
  const submitted = { ...libraryOf(buyer), id, accountId, asset, statusSince: '' };
  return { creative: revise(agent, stored, { ...submitted, status: 'processing' }), warnings };
}

/** Checks an inline creative as sync_creatives would, and gives it its first status. Stores nothing. */
export async function admitCreative(
  agent: Agent,
  buyer: Buyer,
  asset: CreativeAsset,
  field: string,
): Promise<Creative> {
  return (await admit(await prepareAdmission(agent, buyer, [asset.creative_id]), asset, field)).creative;
}
