import { hasCode } from '../kube/api-error.ts';
import type { Informer } from '../kube/informer.ts';
import { SECRET } from '../kube/kinds.ts';
import { keyOf } from '../kube/object.ts';
import type { Kind, Manifest, Stored } from '../kube/object.ts';
import { ownsEveryField } from '../kube/ownership.ts';
import { digest } from '../render/digest.ts';
import { ANNOTATION, LABEL } from '../render/metadata.ts';
import { summariseChild } from '../watch/children.ts';
import type { Child } from '../watch/children.ts';
import { stalled, waiting } from './outcome.ts';
import type { Pass } from './run.ts';

const CONFLICT_RETRY_MS = 15_000;

/** A Tenant's name must not be a way to overwrite something that was there before it. */
export function refuseForeign({ resource, againIn }: Pass, { kind }: Kind, child: Child): void {
  if (child.tenant ? child.tenant === resource.name : child.written) return;
  // No watch covers an object without our label.
  againIn(CONFLICT_RETRY_MS);
  const remedy = `Delete it, or hand it over with the label ${LABEL.tenant}=${resource.name}.`;
  throw stalled('NameConflict', `${kind} ${child.name} exists and is not this tenant's. ${remedy}`);
}

async function findExisting<T extends Child>(
  pass: Pass,
  cache: Informer<T>,
  manifest: Manifest,
): Promise<Child | undefined> {
  const cached = cache.get(keyOf(manifest.metadata));
  // Every Secret is in the cache. Of other kinds, only those with our label are.
  if (cached || cache.kind === SECRET) return cached;
  const stored = await pass.operator.client.get(cache.kind, manifest.metadata);
  return stored && summariseChild(stored);
}

/**
 * Applies a child unless it is already as the operator left it, and returns the answer if it did.
 * `occasional` spec fields may come and go without counting as a change.
 */
export async function ensureChild<T extends Child>(
  pass: Pass,
  cache: Informer<T>,
  manifest: Manifest & { spec?: object },
  occasional?: object,
): Promise<{ child: T; written?: Stored }> {
  const { client } = pass.operator;
  const hash = digest(manifest);
  const annotations = { ...manifest.metadata.annotations, [ANNOTATION.applied]: hash };
  const spec = manifest.spec && { ...manifest.spec, ...occasional };
  const desired = { ...manifest, metadata: { ...manifest.metadata, annotations }, spec };
  const cached = cache.get(keyOf(manifest.metadata));
  if (cached?.deleting) throw waiting('Replacing', `${cache.kind.kind} ${cached.name} is being deleted.`);
  if (
    cached?.appliedHash === hash &&
    ownsEveryField(JSON.parse(cached.appliedFields ?? '{}') as object, desired)
  )
    return { child: cached };

  const created =
    cached || cache.kind === SECRET ? undefined : await client.applyIfAbsent(cache.kind, desired);
  if (created) return { child: cache.observe(created), written: created };

  const existing = await findExisting(pass, cache, manifest);
  if (existing) refuseForeign(pass, cache.kind, existing);
  const written = await client.apply(cache.kind, desired).catch(async (error: unknown) => {
    if (existing?.appliedHash !== hash || !hasCode(error, 422)) throw error;
    // The same manifest was valid before, so an edit clashes with it, such as a Service's port under a new
    // number. Apply merges lists and would keep both; a merge patch replaces them.
    await client.patch(cache.kind, manifest.metadata, { spec });
    return client.apply(cache.kind, desired);
  });
  return { child: cache.observe(written), written };
}

/** Deletes this tenant's children of one kind that are `unwanted`. A label alone does not make an object ours. */
export async function pruneChildren<T extends Child>(
  { operator, resource }: Pass,
  cache: Informer<T>,
  unwanted: (child: T) => boolean = () => true,
): Promise<void> {
  for (const child of cache.inGroup(keyOf(resource)))
    if (child.written && !child.deleting && unwanted(child)) await operator.client.delete(cache.kind, child);
}

/** Makes these the tenant's only children of their kind. */
export async function ensureOnly(pass: Pass, cache: Informer<Child>, manifests: Manifest[]): Promise<void> {
  for (const manifest of manifests) await ensureChild(pass, cache, manifest);
  await pruneChildren(pass, cache, ({ name }) => !manifests.some(({ metadata }) => metadata.name === name));
}
