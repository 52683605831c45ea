import { z } from 'zod';
import { text } from '../../../crds/fields.ts';
import type { Agent } from '../../agent.ts';
import { APPROVAL_KINDS } from '../../model/approval.ts';
import type { Approval } from '../../model/approval.ts';
import { decideApproval } from '../../sales/booking/decide.ts';
import { warningsOn } from '../../sales/booking/warnings.ts';
import { countWaitingApprovals, selectApproval, selectApprovals } from '../../store/approvals.ts';
import { selectTask } from '../../store/tasks.ts';
import { advertiserNamer } from '../advertisers.ts';
import { existing } from '../http/problem.ts';
import { pageOf, paging, reason, reference } from './fields.ts';
import { route } from './route.ts';

export type ApprovalView = Omit<Approval, 'payload'> & { advertiserName: string };

const adServerId = text(200).trim();
const ids = z.strictObject({
  orderId: adServerId.default(''),
  packages: z.record(reference, adServerId).default({}),
});

/** The payload may hold a buyer's webhook credentials. */
async function viewsOf(agent: Agent, approvals: Approval[]): Promise<ApprovalView[]> {
  const nameOf = await advertiserNamer(agent, approvals);
  return approvals.map(({ payload: _, ...shown }) => ({
    ...shown,
    advertiserName: nameOf(shown.advertiserId),
  }));
}

const viewOf = async (agent: Agent, approval: Approval): Promise<ApprovalView> =>
  (await viewsOf(agent, [approval]))[0]!;

export const approvalRoutes = {
  'GET /approvals': route(
    'Viewer',
    {
      ...paging,
      status: z.enum(['waiting', 'approved', 'rejected', 'withdrawn']).optional(),
      kind: z.enum(APPROVAL_KINDS).optional(),
      subjectId: reference.optional(),
    },
    async ({ agent }, { cursor, limit, ...filter }) => {
      const found = await selectApprovals(agent.db, { ...filter, before: cursor }, limit + 1);
      return pageOf(await viewsOf(agent, found), limit, ({ id }) => id);
    },
  ),

  'GET /approvals/count': route('Viewer', {}, async ({ agent }) => {
    const kinds = await countWaitingApprovals(agent.db);
    return { waiting: kinds.reduce((sum, { count }) => sum + count, 0), kinds };
  }),

  /** With how the work that was approved has gone since: the ad server may still refuse it. */
  'GET /approvals/:id': route('Viewer', { id: reference }, async ({ agent }, { id }) => {
    const approval = existing(await selectApproval(agent.db, id), `approval ${id}`);
    const task = approval.taskId ? await selectTask(agent.db, approval.taskId) : undefined;
    return {
      ...(await viewOf(agent, approval)),
      warnings: await warningsOn(agent, approval),
      task: task && { status: task.status, error: task.error?.message },
    };
  }),

  'POST /approvals/:id/approve': route(
    'Approver',
    { id: reference, ids: ids.optional() },
    async ({ agent, principal }, input) => {
      const asked = await selectApproval(agent.db, input.id);
      const warnings = asked ? await warningsOn(agent, asked) : [];
      const approval = await decideApproval(agent, input.id, {
        by: principal,
        approve: true,
        ids: input.ids,
      });
      return { ...(await viewOf(agent, approval)), warnings };
    },
  ),

  'POST /approvals/:id/reject': route(
    'Approver',
    { id: reference, reason },
    async ({ agent, principal }, input) =>
      viewOf(
        agent,
        await decideApproval(agent, input.id, { by: principal, approve: false, reason: input.reason }),
      ),
  ),
};
