import { pruneChildren } from '../children.ts';
import type { Verdict } from '../outcome.ts';
import type { Pass } from '../run.ts';

export async function stopPods(pass: Pass): Promise<void> {
  const { autoscalers, disruptionBudgets, deployments, jobs } = pass.operator.caches;
  await pruneChildren(pass, autoscalers);
  await pruneChildren(pass, disruptionBudgets);
  await pruneChildren(pass, deployments);
  await pruneChildren(pass, jobs);
}

/** Ready, because what was asked for is so. The Service and routes stay, and with them the host. */
export async function deactivate(pass: Pass): Promise<Verdict> {
  await stopPods(pass);
  Object.assign(pass.status.fields, { migration: undefined, targetImage: undefined });
  return {
    outcome: 'success',
    reason: 'Deactivated',
    message: 'Deactivated. Its data, tokens and keys are kept.',
  };
}
