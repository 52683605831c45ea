import { tolerate } from '../kube/api-error.ts';
import { SECRET } from '../kube/kinds.ts';
import { keyOf } from '../kube/object.ts';
import type { Manifest } from '../kube/object.ts';
import { ANNOTATION } from '../render/metadata.ts';
import { encode } from '../render/secrets.ts';
import type { SecretManifest } from '../render/secrets.ts';
import { subject } from '../watch/dependencies.ts';
import { refuseForeign } from './children.ts';
import { readSecret, refuseReserved } from './references.ts';
import type { Run } from './run.ts';

export type Values = Record<string, string | undefined>;

/**
 * Keeps a Secret whose values are made once. `complete` gets the values that it holds, and returns them with
 * whatever is missing or due. It has no owner, so that it outlives the Tenant.
 */
export async function keepGenerated<T extends Values>(
  run: Run,
  metadata: Manifest['metadata'],
  complete: (values: Values) => T,
): Promise<T> {
  const { client, caches, secrets } = run.operator;
  refuseReserved(run, metadata.name);
  run.dependOn(subject('Secret', keyOf(metadata)));
  if (!caches.secrets.get(keyOf(metadata))) {
    // Create, never apply: if the cache only lags, the API server refuses and the first values stand.
    const values = complete({});
    const manifest: SecretManifest = { metadata, data: encode(values) };
    const created = await client.create(SECRET, manifest).catch(tolerate(409));
    if (created) {
      caches.secrets.observe(created);
      secrets.remember(created);
      return values;
    }
  }
  const secret = await readSecret(run, metadata.name);
  if (!secret) throw new Error(`Secret ${metadata.name} was deleted a moment ago.`);
  refuseForeign(run, SECRET, secret);
  const values = complete(secret.values);
  const unchanged = Object.entries(values).every(([key, value]) => secret.values[key] === value);
  if (unchanged && secret.written && secret.tenant && secret.component) return values;
  // A Secret restored from a backup needs no change, and only a change records the operator as its writer.
  const annotations = {
    ...metadata.annotations,
    [ANNOTATION.adopted]: secret.written ? undefined : secret.uid,
  };
  const { resourceVersion } = secret;
  const patch = { metadata: { ...metadata, annotations, resourceVersion }, data: encode(values) };
  const patched = await client.patch(SECRET, metadata, patch);
  caches.secrets.observe(patched);
  secrets.remember(patched);
  return values;
}

/** Taking a rotation's value away asks for nothing, so a Tenant made again without it keeps its tokens. */
export const isDue = (values: Values, rotation: string | undefined): boolean =>
  rotation !== undefined && rotation !== values.rotation;
