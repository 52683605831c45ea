import { renderDeployment } from '../../render/deployment.ts';
import { digest } from '../../render/digest.ts';
import { renderMigrationJob } from '../../render/job.ts';
import type { Release } from '../../render/pod.ts';
import { renderConfigSecret } from '../../render/secrets.ts';
import type { DatabaseAccess } from '../../render/secrets.ts';
import type { Assignment } from '../../rollout/fleet.ts';
import { ensureChild, pruneChildren } from '../children.ts';
import type { Run } from '../run.ts';
import { awaitPods, deploymentOf } from './await-pods.ts';
import type { Configuration } from './configure.ts';
import { deploy } from './deploy.ts';
import { migrate } from './migrate.ts';

export interface Plan {
  configuration: Configuration;
  database: DatabaseAccess;
  assignment: Assignment;
}

function reportChecked({ status, tenant }: Run): void {
  status.set(
    'AdapterReady',
    true,
    'Loaded',
    `AdapterConfig ${tenant.spec.adapterRef.name} is valid, and loads.`,
  );
  status.set('Migrated', true, 'Migrated', 'The schema is up to date.');
}

/**
 * Configuration, then the migration Job, and only then the Deployment, so that a failure leaves the old pods
 * serving. Returns the last step, which waits for the pods.
 */
export async function release(
  run: Run,
  { configuration, database, assignment }: Plan,
): Promise<() => Promise<void>> {
  const { operator, tenant, status } = run;
  const { image, admitted } = assignment;
  const config = renderConfigSecret(tenant, configuration.config, database);
  const { environment, sources } = configuration;
  const pods: Release = {
    tenant,
    image,
    config,
    environment,
    defaults: operator.settings.agent,
    agentRole: database.agentRole,
  };
  const inputs = digest([sources, database, image]);
  const manifest = renderDeployment(pods, inputs);

  // When only the operator's own upgrade would change the pods, they wait for their wave.
  const live = deploymentOf(run);
  const { revision } = operator.fleet.target;
  const upgradeOnly = live?.inputs === inputs && live.appliedHash !== digest(manifest);
  if (
    upgradeOnly &&
    !admitted &&
    status.fields.operatorRevision &&
    status.fields.operatorRevision !== revision
  ) {
    reportChecked(run);
    return async () => awaitPods(run, live);
  }

  await ensureChild(run, operator.caches.secrets, config);
  await migrate(run, renderMigrationJob(pods));
  reportChecked(run);
  const deployment = await deploy(run, manifest);
  return async () => {
    awaitPods(run, deployment);
    Object.assign(status.fields, { image, targetImage: undefined, operatorRevision: revision });
    await pruneChildren(
      run,
      operator.caches.secrets,
      ({ name, component }) => component === 'config' && name !== config.metadata.name,
    );
  };
}
