import { urlOf } from '../render/routes.ts';
import type { Verdict } from './outcome.ts';
import type { Run } from './run.ts';
import { deploymentOf } from './steps/await-pods.ts';
import { checkPolicy } from './steps/check-policy.ts';
import { claimHosts } from './steps/claim-hosts.ts';
import { configure } from './steps/configure.ts';
import { deactivate } from './steps/deactivate.ts';
import { issueCredentials } from './steps/issue-credentials.ts';
import { provideDatabase } from './steps/provide-database.ts';
import { release } from './steps/release.ts';
import { surround } from './steps/surround.ts';

/** The steps from a valid Tenant to serving pods. Any of them may end the reconcile by throwing a `Stop`. */
export async function converge(run: Run): Promise<Verdict> {
  const { operator, resource, tenant, status } = run;
  status.fields.url = urlOf(tenant);
  if (tenant.spec.deactivated) return deactivate(run);
  const assignment = operator.fleet.assign(resource, tenant.spec.image);
  status.fields.targetImage = assignment.image === status.fields.image ? undefined : assignment.image;

  await issueCredentials(run);
  checkPolicy(run);
  claimHosts(run);
  // While old pods serve, their Service and routes are repaired even if what follows fails.
  const serving = deploymentOf(run) !== undefined;
  let apiMissing = serving ? await surround(run) : undefined;
  const configuration = await configure(run);
  const database = await provideDatabase(run);
  const finishRelease = await release(run, { configuration, database, assignment });
  if (!serving) apiMissing = await surround(run);
  await finishRelease();
  if (apiMissing) throw apiMissing;
  return { outcome: 'success', reason: 'Ready', message: `Serving at ${urlOf(tenant)}.` };
}
