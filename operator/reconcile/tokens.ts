import { generateToken, hashToken } from '../../crds/credentials.ts';
import type { AdvertiserSpec } from '../../crds/tenant/advertiser.ts';
import { keyOf } from '../kube/object.ts';
import { digest } from '../render/digest.ts';
import { ANNOTATION, retainedMetadata } from '../render/metadata.ts';
import { adminSecretName, tokenSecretName } from '../render/names.ts';
import type { Tokens } from '../rotation.ts';
import { pruneChildren } from './children.ts';
import { isDue, keepGenerated } from './generated.ts';
import { stalled, Stop } from './outcome.ts';
import { readReference } from './references.ts';
import type { Run } from './run.ts';

/** Tenant `own-token` and advertiser `admin` of tenant `own` ask for the same name. The later one gets a suffix. */
function freeName(
  { operator: { caches }, resource: { namespace, name: tenant } }: Run,
  usual: string,
): string {
  const suffixed = `${usual}-${digest(tenant, 16)}`;
  const holderOf = (name: string): string | undefined =>
    caches.secrets.get(keyOf({ namespace, name }))?.tenant;
  return holderOf(suffixed) === tenant || (holderOf(usual) ?? tenant) !== tenant ? suffixed : usual;
}

async function generatedToken(run: Run, advertiser?: string): Promise<string> {
  const { metadata, spec } = run.tenant;
  const { tokens = {}, adminToken } = spec.rotation;
  const rotation = advertiser ? new Map(Object.entries(tokens)).get(advertiser) : adminToken;
  const name = freeName(
    run,
    advertiser ? tokenSecretName(metadata.name, advertiser) : adminSecretName(metadata.name),
  );
  const annotations = advertiser ? { [ANNOTATION.advertiser]: advertiser } : undefined;
  const { token } = await keepGenerated(
    run,
    { ...retainedMetadata(run.tenant, name, 'token'), annotations },
    (values) => ({
      token: values.token?.trim() && !isDue(values, rotation) ? values.token : generateToken(),
      rotation: rotation ?? values.rotation,
    }),
  );
  return token;
}

async function tokenOf(run: Run, { id, tokenSecretRef }: AdvertiserSpec): Promise<string> {
  if (!tokenSecretRef) return generatedToken(run, id);
  const token = await readReference(run, tokenSecretRef);
  if (!token.trim())
    throw stalled('Invalid', `Key ${tokenSecretRef.key} of Secret ${tokenSecretRef.name} is empty.`);
  return token;
}

/** An advertiser whose token is unusable gets none, and the others are not held up. */
export async function currentTokens(
  run: Run,
  previous: Tokens,
): Promise<{ tokens: Tokens; problems: Stop[] }> {
  const admin = { hash: hashToken(await generatedToken(run)) };
  const advertisers: Tokens['advertisers'] = [];
  const problems: Stop[] = [];
  for (const advertiser of run.tenant.spec.advertisers) {
    try {
      advertisers.push({ hash: hashToken(await tokenOf(run, advertiser)), advertiserId: advertiser.id });
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      problems.push(error);
    }
  }
  const holders = Map.groupBy(advertisers, ({ hash }) => hash);
  const unique = advertisers.filter(({ hash, advertiserId }) => {
    if (hash !== admin.hash && holders.get(hash)?.length === 1) return true;
    problems.push(stalled('Invalid', `The token of advertiser ${advertiserId} is also someone else's.`));
    // Whoever had it first keeps it.
    return previous.advertisers.some((old) => old.hash === hash && old.advertiserId === advertiserId);
  });
  return { tokens: { advertisers: unique, admin: [admin] }, problems };
}

/** An advertiser who is removed and added again gets a new token. */
export async function pruneTokens(run: Run): Promise<void> {
  const { metadata, spec } = run.tenant;
  const used = new Set([
    freeName(run, adminSecretName(metadata.name)),
    ...spec.advertisers.map(
      ({ id, tokenSecretRef }) => tokenSecretRef?.name ?? freeName(run, tokenSecretName(metadata.name, id)),
    ),
  ]);
  await pruneChildren(
    run,
    run.operator.caches.secrets,
    ({ name, component }) => component === 'token' && !used.has(name),
  );
}
