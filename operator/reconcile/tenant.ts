import { tenant as tenantSchema } from '../../crds/tenant.ts';
import { hasCode } from '../kube/api-error.ts';
import type { Operator } from '../operator.ts';
import type { LiveTenant } from '../render/metadata.ts';
import { subject } from '../watch/dependencies.ts';
import { TENANT } from '../watch/resources.ts';
import { converge } from './converge.ts';
import { isInProgress, verdictOf } from './outcome.ts';
import type { Result, Verdict } from './outcome.ts';
import type { Pass } from './run.ts';
import { StatusDraft } from './status.ts';
import { reportAvailability } from './steps/await-pods.ts';
import { finalize, keepFinalizer } from './steps/finalize.ts';
import { validate } from './validate.ts';

/** No event tells that a webhook would now let an object in, nor that unready pods have lost their database. */
const LOOK_AGAIN = { reasons: ['Rejected', 'Unavailable'], ms: 30_000 };

/** Nothing for a Tenant that is gone, or as good as. */
async function decide(pass: Pass): Promise<Verdict | undefined> {
  const { resource } = pass;
  if (resource.deleting) return finalize(pass).then(() => undefined);
  await keepFinalizer(pass);
  if (resource.spec.suspend === true)
    return { outcome: 'success', reason: 'Suspended', message: 'Suspended: no change is applied.' };
  return converge({ ...pass, tenant: validate(tenantSchema, TENANT, resource) as LiveTenant });
}

function reportRollout({ operator: { fleet }, resource, status }: Pass): void {
  const { image, revision, phase } = fleet.state;
  const { fields } = status;
  if (!fields.image) return;
  const pinned = resource.spec.image !== undefined;
  if (fields.targetImage) status.set('UpToDate', false, 'Upgrading', `Moving to ${fields.targetImage}.`);
  else if (fields.operatorRevision === revision && (pinned || fields.image === image))
    status.set('UpToDate', true, pinned ? 'Pinned' : 'UpToDate', `Running ${fields.image}.`);
  else if (phase === 'Halted')
    status.set(
      'UpToDate',
      false,
      'RolloutHalted',
      `The rollout of ${image} is halted. "avails status" says why.`,
    );
  else status.set('UpToDate', false, 'AwaitingWave', `Waiting for its turn in the rollout of ${image}.`);
}

async function report(pass: Pass, key: string, verdict: Verdict): Promise<void> {
  const { operator, resource, status } = pass;
  const { outcome, reason, message } = verdict;
  status.conclude(verdict);
  const serving = reportAvailability(pass);
  if (reason === 'Suspended') status.set('Ready', serving, reason, message);
  reportRollout(pass);
  const hosts = operator.hosts.heldBy(key);
  status.fields.hosts = hosts.length > 0 ? hosts : undefined;
  await status.write(operator.client, operator.caches.tenants);
  if (reason !== status.previous('Ready')?.reason && !isInProgress(reason))
    await operator.announce(resource, {
      type: outcome === 'success' ? 'Normal' : 'Warning',
      reason,
      message,
    });
}

export function reconcileTenant(operator: Operator, key: string): Promise<Result> {
  return operator.dependencies.track(subject('Tenant', key), async (dependOn) => {
    const resource = operator.caches.tenants.get(key);
    if (!resource) {
      operator.hosts.keepOnly(key, []);
      return { outcome: 'success' };
    }
    let againInMs: number | undefined;
    const againIn = (milliseconds: number): void =>
      void (againInMs = Math.min(againInMs ?? Infinity, milliseconds));
    const pass: Pass = { operator, resource, status: new StatusDraft(resource), dependOn, againIn };

    let failure: unknown;
    const verdict = await decide(pass).catch((error: unknown) => {
      failure = error;
      // The namespace is going, and the Tenant with it.
      return hasCode(error, 403) && error.causes.includes('NamespaceTerminating')
        ? undefined
        : verdictOf(error);
    });
    if (!verdict) return { outcome: 'success' };
    // A conflict only means that a cache was a moment behind, which is no news about the tenant.
    if (!hasCode(failure, 409)) await report(pass, key, verdict);
    if (verdict.outcome === 'error') throw failure;
    if (LOOK_AGAIN.reasons.includes(verdict.reason)) againIn(LOOK_AGAIN.ms);
    return { outcome: verdict.outcome, againInMs };
  });
}
