import { randomBytes } from 'node:crypto';
import type { SecretRef } from '../../../crds/fields.ts';
import { NotOurs } from '../../database/provision.ts';
import { DatabaseMissing, ServerNotConfigured } from '../../database/server.ts';
import { parsePostgresUrl, roleOf, trusting } from '../../database/urls.ts';
import { retainedMetadata } from '../../render/metadata.ts';
import { databaseSecretName } from '../../render/names.ts';
import { CONFIG_DIRECTORY, KEY } from '../../render/secrets.ts';
import type { DatabaseAccess } from '../../render/secrets.ts';
import { keepGenerated } from '../generated.ts';
import { stalled } from '../outcome.ts';
import { readReference } from '../references.ts';
import { blaming } from '../run.ts';
import type { Run } from '../run.ts';

/** No watch tells of a change on the database server. */
const RECHECK_MS = 15_000;

const inPod = (url: URL, ca: string | undefined): string =>
  trusting(url, ca && `${CONFIG_DIRECTORY}/${KEY.ca}`);
const newPassword = (): string => randomBytes(24).toString('base64url');

async function readUrl(run: Run, ref: SecretRef): Promise<URL> {
  const url = parsePostgresUrl(await readReference(run, ref));
  if (!url) throw stalled('Invalid', `Key ${ref.key} of Secret ${ref.name} is not a postgres:// URL.`);
  return url;
}

/** The operator never connects to a database that the user supplied: the migration Job is the first to. */
async function supplied(run: Run, urlSecretRef: SecretRef): Promise<DatabaseAccess> {
  const { directUrlSecretRef, ownerUrlSecretRef, caSecretRef } = run.tenant.spec.database;
  const url = await readUrl(run, urlSecretRef);
  const direct = directUrlSecretRef && (await readUrl(run, directUrlSecretRef));
  const owner = ownerUrlSecretRef ? await readUrl(run, ownerUrlSecretRef) : (direct ?? url);
  const ca = caSecretRef && (await readReference(run, caSecretRef));
  const role = roleOf(direct ?? url);
  run.status.fields.database = undefined;
  run.status.set('DatabaseReady', true, 'Supplied', `The URL comes from Secret ${urlSecretRef.name}.`);
  return {
    url: inPod(url, ca),
    directUrl: direct && inPod(direct, ca),
    ownerUrl: inPod(owner, ca),
    agentRole: role === roleOf(owner) ? undefined : role,
    ca,
  };
}

function explain(run: Run, error: unknown): unknown {
  run.againIn(RECHECK_MS);
  if (error instanceof ServerNotConfigured) return stalled('SecretMissing', error.message);
  if (error instanceof NotOurs) return stalled('NameConflict', error.message);
  if (error instanceof DatabaseMissing)
    return stalled(
      'DatabaseMissing',
      `${error.message} Restore it, or create the Tenant again to start empty.`,
    );
  return error;
}

/** A failure may mean that the database is gone. One restored while the tenant was deactivated is open to every role. */
function mayHaveChanged({ status }: Run): boolean {
  const { migration } = status.fields;
  return !migration || migration.outcome === 'Failed' || status.previous('Ready')?.reason === 'Unavailable';
}

async function managed(run: Run): Promise<DatabaseAccess> {
  const { operator, resource, status, tenant } = run;
  const { databases } = operator;
  if (!databases)
    throw stalled(
      'NoDatabase',
      'Set spec.database.urlSecretRef, or postgres.adminUrlSecretRef in the chart.',
    );
  const identity = databases.identityOf(resource);
  const secret = retainedMetadata(tenant, databaseSecretName(resource.name), 'database');
  const { installation, owner, agent } = await keepGenerated(run, secret, (values) => ({
    installation: values.installation || databases.installation,
    owner: values.owner || newPassword(),
    agent: values.agent || newPassword(),
  }));
  if (installation !== databases.installation)
    throw stalled(
      'InstallationChanged',
      `Its database belongs to installation ${installation}. Set installationId in the chart to that.`,
    );
  const history = { existed: status.fields.database === identity.database, recheck: mayHaveChanged(run) };
  const urls = await databases.provision(identity, { owner, agent }, history).catch((error: unknown) => {
    throw explain(run, error);
  });
  status.fields.database = identity.database;
  status.set('DatabaseReady', true, 'Provisioned', `Database ${identity.database} and its roles exist.`);
  return {
    url: inPod(urls.agent, urls.ca),
    ownerUrl: inPod(urls.owner, urls.ca),
    agentRole: identity.agentRole,
    ca: urls.ca,
  };
}

export function provideDatabase(run: Run): Promise<DatabaseAccess> {
  const { urlSecretRef } = run.tenant.spec.database;
  return blaming(run, 'DatabaseReady', () => (urlSecretRef ? supplied(run, urlSecretRef) : managed(run)));
}
