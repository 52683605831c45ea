import { z } from 'zod';
import { JOB } from '../../kube/kinds.ts';
import { keyOf } from '../../kube/object.ts';
import type { Manifest } from '../../kube/object.ts';
import type { CachedJob, CachedPod } from '../../watch/children.ts';
import { pruneChildren } from '../children.ts';
import { stalled, waiting } from '../outcome.ts';
import type { Stop } from '../outcome.ts';
import { blaming } from '../run.ts';
import type { Run } from '../run.ts';

const FIRST_RETRY_MS = 30_000;
const LAST_RETRY_MS = 600_000;

/** What `avails migrate up` leaves as its termination message. */
const report = z.object({
  schemaVersion: z.string().max(64).optional(),
  failed: z.string().optional(),
  message: z.string().optional(),
});

function reportOf(pod: CachedPod | undefined): z.infer<typeof report> {
  try {
    return report.parse(JSON.parse(pod?.exit?.message ?? '{}'));
  } catch {
    return {};
  }
}

const podsOf = ({ operator, resource }: Run, job: CachedJob | undefined): CachedPod[] =>
  operator.caches.pods.inGroup(keyOf(resource)).filter(({ ownerUid }) => job && ownerUid === job.uid);

function record({ operator, status }: Run, job: string, outcome: 'Succeeded' | 'Failed'): void {
  if (status.fields.migration?.outcome !== outcome)
    operator.metrics.migrations.inc({ outcome: outcome.toLowerCase() });
  status.fields.migration = { ...status.fields.migration, job, outcome };
}

async function start(run: Run, manifest: Manifest): Promise<CachedJob> {
  const { caches, client, metrics } = run.operator;
  // An earlier migration is left to finish. One that has not begun, as with an image that cannot be pulled, is not.
  const busy = caches.jobs
    .inGroup(keyOf(run.resource))
    .find((job) => podsOf(run, job).some(({ running }) => running));
  if (busy) throw waiting('Migrating', `Waiting for Job ${busy.name} to finish.`);
  await pruneChildren(run, caches.jobs);
  const job = caches.jobs.observe(await client.apply(JOB, manifest));
  metrics.migrations.inc({ outcome: 'started' });
  const { migration } = run.status.fields;
  if (migration?.outcome === 'Failed')
    run.status.fields.migration = { ...migration, retries: (migration.retries ?? 0) + 1 };
  return job;
}

function failure(run: Run, job: CachedJob, fallback: string): Stop {
  const pod = podsOf(run, job).findLast(({ exit }) => exit?.code);
  const exited = pod?.exit && `It exited with code ${pod.exit.code} (${pod.exit.reason ?? 'Error'}).`;
  const { failed, message = exited ?? fallback } = reportOf(pod);
  record(run, job.name, 'Failed');
  const reason = failed === 'adapter' ? 'AdapterFailed' : 'MigrationFailed';
  return stalled(reason, `Job ${job.name} failed: ${message}`);
}

/** The cause may pass, as when a database was down, so a failed Job makes way for another after a while. */
async function retryLater(run: Run, job: CachedJob, failedAt: number): Promise<void> {
  const pause = Math.min(FIRST_RETRY_MS * 2 ** (run.status.fields.migration?.retries ?? 0), LAST_RETRY_MS);
  const remaining = failedAt + pause - Date.now();
  if (remaining > 0) run.againIn(remaining);
  else await run.operator.client.delete(JOB, job);
}

async function whyNotDone(run: Run, job: CachedJob): Promise<Stop> {
  if (job.failure) {
    await retryLater(run, job, job.failure.at);
    return failure(run, job, job.failure.message);
  }
  const pods = podsOf(run, job);
  const stuck = pods.find(({ fault, exit }) => fault && !exit);
  if (stuck) return failure(run, job, `Its pod ${stuck.fault}.`);
  // A failure stands until a retry succeeds, so that a halted rollout stays halted.
  const earlier = run.status.fields.migration?.outcome === 'Failed' && run.status.previous('Migrated');
  if (earlier) return stalled(earlier.reason, earlier.message);
  return waiting('Migrating', `Job ${job.name} is running. ${pods[0]?.unschedulable ?? ''}`.trim());
}

async function awaitJob(run: Run, manifest: Manifest): Promise<void> {
  const { fields } = run.status;
  const { name } = manifest.metadata;
  if (fields.migration?.job !== name) fields.migration = { job: name, outcome: 'Running' };
  let job = run.operator.caches.jobs.get(keyOf(manifest.metadata));
  // Success is remembered, because finished Jobs are often cleaned away.
  const done = fields.migration.outcome === 'Succeeded';
  if (!done) job ??= await start(run, manifest);
  // The container's exit counts, even while a mesh sidecar keeps the pod alive.
  const finished = podsOf(run, job).find(({ exit }) => exit?.code === 0);
  if (job && !done && !job.succeeded && !finished) {
    const stop = await whyNotDone(run, job);
    if (stop.reason === 'AdapterFailed') run.status.set('AdapterReady', false, stop.reason, stop.message);
    throw stop;
  }
  record(run, name, 'Succeeded');
  fields.schemaVersion = reportOf(finished).schemaVersion ?? fields.schemaVersion;
}

/** Returns once the Job for this very image and configuration has succeeded. */
export const migrate = (run: Run, manifest: Manifest): Promise<void> =>
  blaming(run, 'Migrated', () => awaitJob(run, manifest));
