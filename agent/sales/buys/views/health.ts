import { hash } from 'node:crypto';
import type { Agent } from '../../../agent.ts';
import { isFinished, livePackages } from '../../../model/buy.ts';
import type { Assignment, MediaBuy, Package } from '../../../model/buy.ts';
import type { Creative } from '../../../model/creative.ts';
import { audienceStatuses } from '../../accounts/audiences.ts';

type View = Record<string, unknown>;

const AUDIENCE_REASONS = new Set([
  'policy_violation',
  'consent_expired',
  'ttl_expired',
  'pii_audit_failed',
  'seller_removed',
]);

export function creativeApproval({ creativeId, refusal }: Assignment, creative: Creative | undefined): View {
  const view = (approval_status: string, rejection_reason?: string): View => ({
    creative_id: creativeId,
    approval_status,
    rejection_reason,
  });
  if (!creative || creative.status === 'pending_review' || creative.status === 'processing')
    return view('pending_review');
  if (creative.status !== 'approved')
    return view('rejected', creative.rejectionReason ?? `The creative is ${creative.status}.`);
  return refusal ? view('rejected', refusal.reason) : view('approved');
}

const audiencesOf = ({ targeting }: Package): string[] => (targeting.audience_include ?? []) as string[];

/** What a running buy depends on and has lost. Worked out on each read, so it clears as soon as the cause does. */
export async function impairmentsOf(
  agent: Agent,
  buy: MediaBuy,
  library: Map<string, Creative>,
): Promise<View[]> {
  const packages = isFinished(buy) ? [] : livePackages(buy);
  const impairments: View[] = [];
  const add = (
    type: string,
    id: string,
    uses: (pkg: Package) => boolean,
    lost: { to: string; code: string; reason?: string; since: string; remediation: string },
  ): void => {
    const packageIds = packages.filter(uses).map((pkg) => pkg.id);
    if (packageIds.length === 0) return;
    impairments.push({
      impairment_id: `imp_${hash('sha256', JSON.stringify([buy.id, type, id, lost.since])).slice(0, 24)}`,
      resource_type: type,
      resource_id: id,
      package_ids: packageIds,
      transition: { to: lost.to },
      reason_code: lost.code,
      reason: lost.reason?.slice(0, 500).toWellFormed(),
      observed_at: lost.since,
      remediation: lost.remediation,
    });
  };
  for (const { id, status, statusSince: since, rejectionReason: reason } of library.values()) {
    if (status !== 'rejected' && status !== 'suspended') continue;
    const lost = {
      to: status,
      code: status === 'rejected' ? 'content_rejected' : 'policy_violation',
      reason,
      since,
      remediation: 'Fix the creative and sync it again, or assign another.',
    };
    add('creative', id, ({ assignments }) => assignments.some(({ creativeId }) => creativeId === id), lost);
  }
  const audienceIds = packages.flatMap(audiencesOf);
  if (audienceIds.length === 0) return impairments;
  for (const [id, { status, since, reason }] of await audienceStatuses(
    agent,
    { advertiserId: buy.advertiserId, accountId: buy.accountId ?? '' },
    audienceIds,
  )) {
    if (status !== 'suspended') continue;
    const code = reason && AUDIENCE_REASONS.has(reason) ? reason : 'policy_violation';
    add('audience', id, (pkg) => audiencesOf(pkg).includes(id), {
      to: status,
      code,
      reason,
      since,
      remediation: 'Sync the audience again, or target another.',
    });
  }
  return impairments;
}
