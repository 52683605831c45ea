import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import type { Creative } from '../../model/creative.ts';
import { withdrawApprovals } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';
import { requestApproval } from '../tasks/request-approval.ts';
import { toAdCreative } from './ad-creative.ts';

type Subject = Pick<Creative, 'id' | 'advertiserId' | 'sandbox'>;

const subjectOf = ({ id, advertiserId, sandbox }: Subject) =>
  ({ kind: 'creative', subjectId: id, advertiserId, sandbox }) as const;

export async function askForReview(
  agent: Agent,
  tx: Transaction,
  principal: Principal,
  creative: Creative,
): Promise<void> {
  const { id, name, markup: _markup, assets: _assets, ...ad } = toAdCreative(creative);
  await requestApproval(agent, tx, principal, {
    ...subjectOf(creative),
    title: `Creative ${name}`,
    details: {
      creativeId: id,
      name,
      ...ad,
      heldFor: creative.heldFor,
      provenance: creative.asset.provenance,
    },
  });
}

/** A decision on what was asked before must not land on what is there now. */
export async function withdrawReview(tx: Transaction, creative: Subject): Promise<void> {
  await withdrawApprovals(tx, subjectOf(creative));
}
