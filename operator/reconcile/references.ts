import type { SecretRef } from '../../crds/fields.ts';
import { keyOf } from '../kube/object.ts';
import { subject } from '../watch/dependencies.ts';
import type { Secret } from '../watch/secret-reader.ts';
import { stalled } from './outcome.ts';
import type { Pass } from './run.ts';

/** References never leave their namespace, so only a Tenant beside the operator could name the operator's own. */
export function refuseReserved({ operator: { settings }, resource }: Pass, name: string): void {
  const reserved = settings.policy.reservedSecrets.includes(name) || name.startsWith('sh.helm.release.');
  if (reserved && resource.namespace === settings.namespace)
    throw stalled('NotAllowed', `Secret ${name} belongs to the operator.`);
}

export function readSecret(
  { operator, resource: { namespace }, dependOn }: Pass,
  name: string,
): Promise<Secret | undefined> {
  dependOn(subject('Secret', keyOf({ namespace, name })));
  return operator.secrets.read({ namespace, name });
}

export async function readReference(pass: Pass, { name, key }: SecretRef): Promise<string> {
  refuseReserved(pass, name);
  const secret = await readSecret(pass, name);
  if (!secret) throw stalled('SecretMissing', `Secret ${name} does not exist in ${pass.resource.namespace}.`);
  if (secret.type === 'kubernetes.io/service-account-token')
    throw stalled('NotAllowed', `Secret ${name} holds Kubernetes credentials, which no agent is given.`);
  const value = Object.hasOwn(secret.values, key) ? secret.values[key] : undefined;
  if (value === undefined) throw stalled('SecretMissing', `Secret ${name} has no key ${key}.`);
  return value;
}

/** Reads them all, and returns a way to look each up. */
export async function readReferences(pass: Pass, refs: SecretRef[]): Promise<(ref: SecretRef) => string> {
  const values = new Map<string, string>();
  for (const ref of refs) values.set(`${ref.name}/${ref.key}`, await readReference(pass, ref));
  return ({ name, key }) => values.get(`${name}/${key}`) ?? '';
}
