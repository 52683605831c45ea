import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { libraryOf } from '../../model/creative.ts';
import type { Creative, CreativeAsset } from '../../model/creative.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { findCreatives } from '../../store/creatives.ts';
import { creativePolicyOf } from '../catalogue/creative-policy.ts';
import type { CreativePolicy } from '../catalogue/creative-policy.ts';
import { checkManifest } from '../formats/check-manifest.ts';
import { sortByRole, unservedAssets } from './ad-creative.ts';
import { assertFits } from './fit.ts';
import { assertProvenance } from './provenance.ts';
import { assertSameAccount, changesTheAd, isSubmission, mergeAsset, revise } from './revision.ts';
import { assertNotServing, usesOf } from './uses.ts';
import type { Use } from './uses.ts';
import { verifyProvenance } from './verify.ts';

/** Both are indexed, and ad servers take no longer names. */
const LONGEST_LABEL = 255;
/** Creatives are read a hundred at a time, and each package that serves one keeps a copy. */
const MOST_CHARACTERS = 256 * 1024;
const VERIFY_WITHIN_MS = 10_000;

declare module '../../agent.ts' {
  interface Sandbox {
    /** In place of the tenant's. */
    creativePolicyFor(agent: Agent, buyer: Buyer): Promise<CreativePolicy | undefined>;
  }
}

/** What the library knows that bears on some creatives, read once for all of them. */
export interface Admission {
  agent: Agent;
  buyer: Buyer;
  stored: Map<string, Creative>;
  uses: Map<string, Use[]>;
  policy?: CreativePolicy;
  /** One for all their verifications, so that a slow verifier delays a call only once. */
  deadline: AbortSignal;
}

export async function prepareAdmission(agent: Agent, buyer: Buyer, ids: string[]): Promise<Admission> {
  const owner = libraryOf(buyer);
  const [stored, uses] = await Promise.all([
    findCreatives(agent.db, owner, ids),
    usesOf(agent.db, owner, ids),
  ]);
  const policy =
    (buyer.sandbox && (await agent.sandbox.creativePolicyFor(agent, buyer))) || creativePolicyOf(agent);
  return { agent, buyer, stored, uses, policy, deadline: AbortSignal.timeout(VERIFY_WITHIN_MS) };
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
  { agent, buyer, policy, deadline, ...library }: Admission,
  sent: CreativeAsset,
  field: string,
): Promise<{ creative: Creative; warnings: string[] }> {
  const [id, accountId] = [sent.creative_id, buyer.account?.id];
  const stored = library.stored.get(id);
  assertFields(sent, field);
  assertSameAccount(stored, accountId, `${field}.creative_id`);
  const asset = mergeAsset(stored?.asset, sent);
  if (JSON.stringify(asset).length > MOST_CHARACTERS)
    throw new AdcpError(
      'VALIDATION_ERROR',
      `${field} is over the limit of ${MOST_CHARACTERS} characters of JSON.`,
      { field, suggestion: 'Host its files, and send their URLs.' },
    );
  const reading = checkManifest(asset, field);
  const { kind } = sortByRole(reading);
  if (!agent.adapter.capabilities.formatKinds.includes(kind))
    throw new AdcpError('UNSUPPORTED_FEATURE', `This seller's ad server takes no ${kind} creatives.`, {
      field: `${field}.${asset.format_id ? 'format_id' : 'format_kind'}`,
    });
  assertProvenance(asset, policy, field);
  const candidate: Creative = {
    ...libraryOf(buyer),
    id,
    accountId,
    asset,
    status: 'processing',
    statusSince: '',
  };
  if (stored && changesTheAd(stored.asset, asset)) {
    const uses = library.uses.get(id) ?? [];
    assertNotServing(uses, field);
    for (const { pkg } of uses) assertFits(candidate, pkg, field);
  }
  const warnings = unservedAssets(reading).map(
    ({ path }) => `${path} is kept in the library, but is not part of the ${kind} ad that is served.`,
  );
  if (sent.status) warnings.push("status has no effect: it is decided by the seller's review.");
  const verdict = isSubmission(stored, asset)
    ? await verifyProvenance(agent, asset, policy?.accepted_verifiers ?? [], field, deadline)
    : {};
  if (verdict.heldFor) warnings.push(`${verdict.heldFor} It waits for a person's review.`);
  return { creative: revise(agent, stored, { ...candidate, ...verdict }), warnings };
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
