import type { HandOff } from '../../model/ad-server/records.ts';
import { rateOf, totalBudget } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { NewApproval } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';
import { packageView } from '../buys/views/package.ts';
import { digestOfTerms } from '../rules/review.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { requestApproval } from '../tasks/request-approval.ts';
import type { Attempt } from './attempt.ts';
import type { Subject } from './fail.ts';
import { describe } from './outcomes.ts';
import { withdrawReplaced } from './withdraw.ts';

async function waitForPerson(
  { agent, change, was }: Subject,
  tx: Transaction,
  approval: Pick<NewApproval, 'kind' | 'title' | 'details' | 'payload'>,
): Promise<void> {
  await requestApproval(agent, tx, change.principal, {
    ...approval,
    advertiserId: was.advertiserId,
    sandbox: was.sandbox,
    subjectId: was.id,
    taskId: change.taskId,
  });
  // A buyer's call is answered with the task from here on. Nobody is told of any other change's task.
  await moveTask(agent, tx, change.taskId, { status: 'submitted', announced: change.version !== undefined });
}

export async function askForApproval(
  attempt: Attempt,
  tx: Transaction,
  next: MediaBuy,
  reason: string,
): Promise<void> {
  const { change, was } = attempt;
  const [budget, summary] = [totalBudget(next), describe(attempt, next)];
  await withdrawReplaced(attempt.agent, tx, attempt);
  await waitForPerson(attempt, tx, {
    kind: change.blank ? 'mediaBuy' : 'change',
    title: `${change.principal.name}: ${summary}`,
    details: {
      reason,
      summary,
      budget,
      previousBudget: change.blank ? undefined : totalBudget(was),
      brand: next.brand.domain,
      startTime: next.startTime,
      endTime: next.endTime,
      packages: next.packages.map((pkg) => ({
        ...packageView(pkg),
        product_name: pkg.product.offer.name,
        rate: rateOf(pkg),
        pricing_model: pkg.pricing.pricing_model,
      })),
    },
    payload: {
      ...change,
      approvedTotal: budget,
      approvedOn: digestOfTerms(was),
      attempted: attempt.attempted,
    },
  });
}

export function askForHandOff(
  attempt: Attempt,
  tx: Transaction,
  next: MediaBuy,
  { handOff }: HandOff,
): Promise<void> {
  const { title, instructions, details, needsIds } = handOff;
  const packageIds = next.packages.map(({ id }) => id).filter((id) => !(id in next.adServer.packages));
  return waitForPerson(attempt, tx, {
    kind: 'handOff',
    title,
    details: {
      instructions,
      details,
      needsIds,
      packageIds,
      orderId: next.adServer.orderId || undefined,
      summary: describe(attempt, next),
      budget: totalBudget(next),
    },
    payload: { jobId: attempt.job.id, known: next.adServer, attempted: attempt.attempted },
  });
}
