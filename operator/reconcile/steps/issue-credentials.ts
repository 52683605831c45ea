import { tolerate } from '../../kube/api-error.ts';
import { POD } from '../../kube/kinds.ts';
import { keyOf } from '../../kube/object.ts';
import { ANNOTATION, retainedMetadata } from '../../render/metadata.ts';
import { credentialsSecretName, keysSecretName } from '../../render/names.ts';
import { KEY, renderCredentialsSecret } from '../../render/secrets.ts';
import {
  nextChange,
  parseKeyRing,
  parseTokens,
  signingOrder,
  turnKeyRing,
  withOverlap,
} from '../../rotation.ts';
import type { Clock, KeyRing } from '../../rotation.ts';
import { subject } from '../../watch/dependencies.ts';
import { ensureChild } from '../children.ts';
import { isDue, keepGenerated } from '../generated.ts';
import { readSecret } from '../references.ts';
import type { Run } from '../run.ts';
import { currentTokens, pruneTokens } from '../tokens.ts';

async function keyRing(run: Run, clock: Clock): Promise<KeyRing> {
  const { metadata, spec } = run.tenant;
  const { signingKey } = spec.rotation;
  const { keys } = await keepGenerated(
    run,
    retainedMetadata(run.tenant, keysSecretName(metadata.name), 'keys'),
    (values) => ({
      keys: JSON.stringify(turnKeyRing(parseKeyRing(values.keys), isDue(values, signingKey), clock)),
      rotation: signingKey ?? values.rotation,
    }),
  );
  return parseKeyRing(keys);
}

/** A kubelet refreshes Secret volumes about once a minute, or at once when the pod changes. */
async function nudgePods({ operator: { client, caches }, resource }: Run, version: string): Promise<void> {
  const patch = { metadata: { annotations: { [ANNOTATION.credentials]: version } } };
  for (const pod of caches.pods.inGroup(keyOf(resource)))
    if (pod.component === 'agent') await client.patch(POD, pod, patch).catch(tolerate(404));
}

/** Comes before all else, so that revoking a token works however broken the rest of the tenant is. */
export async function issueCredentials(run: Run): Promise<void> {
  const { caches, secrets } = run.operator;
  const { metadata, spec } = run.tenant;
  const address = { namespace: metadata.namespace, name: credentialsSecretName(metadata.name) };
  run.dependOn(subject('Secret', keyOf(address)));
  const stored = caches.secrets.get(keyOf(address)) && (await readSecret(run, address.name));
  const previous = parseTokens(stored?.values[KEY.credentials]);

  const { tokens: current, problems } = await currentTokens(run, previous);
  const clock = { now: Date.now(), overlapMs: spec.rotation.overlapSeconds * 1000 };
  const tokens = withOverlap(current, previous, clock);
  const ring = await keyRing(run, clock);
  const manifest = renderCredentialsSecret(run.tenant, { ...tokens, signingKeys: signingOrder(ring, clock) });
  const { written } = await ensureChild(run, caches.secrets, manifest);
  if (written) await nudgePods(run, secrets.remember(written).resourceVersion);
  const due = nextChange(tokens, ring, clock);
  if (due) run.againIn(due - clock.now);

  await pruneTokens(run);
  if (problems[0]) throw problems[0];
}
