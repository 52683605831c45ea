import { z } from 'zod';
import type { Kind } from '../kube/object.ts';
import type { CachedResource } from '../watch/resources.ts';
import { stalled } from './outcome.ts';
import type { Stop } from './outcome.ts';

const SHOWN = 5;

export function invalid(what: string, issues: { path: PropertyKey[]; message: string }[]): Stop {
  const shown = issues.slice(0, SHOWN).map(({ path, message }) => `${z.core.toDotPath(path)}: ${message}`);
  const more = issues.length > SHOWN ? `; and ${issues.length - SHOWN} more` : '';
  return stalled('Invalid', `${what} is invalid. ${shown.join('; ')}${more}`);
}

/** The API server checks less than the schema does, and holds what older CRDs let in. */
export function validate<T>(schema: z.ZodType<T>, { apiVersion, kind }: Kind, resource: CachedResource): T {
  const { name, namespace, uid, generation, spec } = resource;
  const result = schema.safeParse({ apiVersion, kind, metadata: { name, namespace, uid, generation }, spec });
  if (!result.success) throw invalid(`${kind} ${name}`, result.error.issues);
  return result.data;
}
