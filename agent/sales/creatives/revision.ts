import { isDeepStrictEqual } from 'node:util';
import type { Agent } from '../../agent.ts';
import type { Creative, CreativeAsset } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { digestOf } from './ad-creative.ts';

/** What can change without changing the ad. */
const LABELS = new Set(['name', 'tags', 'inputs', 'concept_id', 'concept_name']);
const FORMAT_FIELDS = ['format_id', 'format_kind', 'format_option_ref'];

/** Fields that a sync leaves out keep their value, except those that described assets which have gone. */
export function mergeAsset(stored: CreativeAsset | undefined, sent: CreativeAsset): CreativeAsset {
  const { weight: _weight, placement_ids: _ids, placement_refs: _refs, status: _status, ...library } = sent;
  const sameAssets = isDeepStrictEqual(stored?.assets, sent.assets);
  const kept = Object.entries(stored ?? {}).filter(
    ([field]) => !FORMAT_FIELDS.includes(field) && (sameAssets || field !== 'provenance'),
  );
  return { ...Object.fromEntries(kept), ...library };
}

export const changedFields = (before: CreativeAsset, after: CreativeAsset): string[] =>
  Object.keys({ ...before, ...after }).filter((field) => !isDeepStrictEqual(before[field], after[field]));

export const changesTheAd = (before: CreativeAsset, after: CreativeAsset): boolean =>
  changedFields(before, after).some((field) => !LABELS.has(field));

export const versionOf = ({ asset }: Creative): string =>
  digestOf(Object.fromEntries(Object.entries(asset).filter(([field]) => !LABELS.has(field))));

/** Whether a sync of this content is a new submission, which owes nothing to an earlier review. */
export const isSubmission = (stored: Creative | undefined, asset: CreativeAsset): boolean =>
  !stored ||
  stored.status === 'rejected' ||
  stored.status === 'archived' ||
  changesTheAd(stored.asset, asset);

export function assertSameAccount(
  stored: Creative | undefined,
  accountId: string | undefined,
  field: string,
): void {
  if (stored?.accountId && accountId && stored.accountId !== accountId)
    throw new AdcpError('INVALID_STATE', `Another of your accounts has a creative ${stored.id}.`, {
      field,
      suggestion: 'Sync it through that account, or choose another creative_id.',
    });
}

export const HELD_AFTER_REFUSAL = 'A person refused an earlier version.';

/** What the library holds once `sent` has been laid over `stored`. */
export function revise(agent: Agent, stored: Creative | undefined, sent: Creative): Creative {
  const accountId = stored?.accountId ?? sent.accountId;
  if (stored && !isSubmission(stored, sent.asset)) return { ...stored, accountId, asset: sent.asset };
  // Only a person lifts this hold, so a passing one must not take its place.
  const heldFor = stored?.heldFor === HELD_AFTER_REFUSAL ? HELD_AFTER_REFUSAL : sent.heldFor;
  return {
    ...sent,
    accountId,
    heldFor,
    status: heldFor || agent.config.approvals.creatives === 'Manual' ? 'pending_review' : 'approved',
    statusSince: new Date().toISOString(),
    rejectionReason: undefined,
  };
}
