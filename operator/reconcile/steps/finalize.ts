import { API_GROUP } from '../../../crds/fields.ts';
import { NotOurs } from '../../database/provision.ts';
import { tolerate } from '../../kube/api-error.ts';
import { TENANT } from '../../watch/resources.ts';
import { pruneChildren } from '../children.ts';
import type { Pass } from '../run.ts';
import { stopPods } from './deactivate.ts';

const FINALIZER = `${API_GROUP}/delete-data`;

/** From the stored spec: a Tenant that no longer validates can still be deleted. */
const deletesData = ({ resource }: Pass): boolean => resource.spec.deletionPolicy === 'Delete';

async function setFinalizer({ operator, resource }: Pass, wanted: boolean): Promise<void> {
  const { finalizers, resourceVersion } = resource;
  if (finalizers.includes(FINALIZER) === wanted) return;
  const others = finalizers.filter((finalizer) => finalizer !== FINALIZER);
  const patch = { metadata: { resourceVersion, finalizers: wanted ? [...others, FINALIZER] : others } };
  // Not put in the cache: removing the last finalizer answers with an object that no longer exists.
  await operator.client.patch(TENANT, resource, patch).catch(tolerate(404, 409));
}

/** Only `Delete` needs one, so a retained Tenant and its namespace can go even when no operator runs. */
export const keepFinalizer = (pass: Pass): Promise<void> => setFinalizer(pass, deletesData(pass));

async function dropDatabase({ operator: { databases, announce }, resource }: Pass): Promise<void> {
  const { urlSecretRef } = (resource.spec.database ?? {}) as { urlSecretRef?: unknown };
  // The user's own URL may well point at the database that the operator once made.
  if (!databases || urlSecretRef) return;
  try {
    await databases.drop(databases.identityOf(resource));
  } catch (error) {
    if (!(error instanceof NotOurs)) throw error;
    await announce(resource, { type: 'Warning', reason: 'DatabaseKept', message: error.message });
  }
}

/** Kubernetes collects the children that the Tenant owns. This takes what `Retain` would leave. */
export async function finalize(pass: Pass): Promise<void> {
  if (deletesData(pass) && pass.resource.finalizers.includes(FINALIZER)) {
    await stopPods(pass);
    await dropDatabase(pass);
    await pruneChildren(pass, pass.operator.caches.secrets);
  }
  await setFinalizer(pass, false);
}
