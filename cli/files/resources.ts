import { z } from 'zod';
import { isObject } from '../../agent/model/json.ts';
import { adapterConfig } from '../../crds/adapter-config.ts';
import type { AdapterConfig } from '../../crds/adapter-config.ts';
import { API_GROUP } from '../../crds/fields.ts';
import { tenant } from '../../crds/tenant.ts';
import type { Tenant } from '../../crds/tenant.ts';
import type { SourceObject } from './documents.ts';
import { findingAt, parseExplaining } from './explain.ts';
import type { Finding } from './finding.ts';
import { secret } from './secret.ts';
import type { Secret } from './secret.ts';
import { didYouMean } from './suggest.ts';

export interface Sourced<T> {
  resource: T;
  source: SourceObject;
}

/** Each by `namespace/name`. */
export interface Resources {
  Tenant: Map<string, Sourced<Tenant>>;
  AdapterConfig: Map<string, Sourced<AdapterConfig>>;
  Secret: Map<string, Sourced<Secret>>;
}

type Named = { metadata: { name: string; namespace?: string } };
const SCHEMAS: Record<keyof Resources, z.ZodType<Named>> = {
  Tenant: tenant,
  AdapterConfig: adapterConfig,
  Secret: secret,
};

const SET_BY_THE_SERVER =
  'uid resourceVersion generation creationTimestamp deletionTimestamp deletionGracePeriodSeconds selfLink managedFields';

/** The resources' own schema lets any metadata through, since a newer API server may add some. A file may not. */
const writtenMetadata = z.strictObject({
  ...Object.fromEntries(
    `name namespace generateName ownerReferences finalizers ${SET_BY_THE_SERVER}`
      .split(' ')
      .map((field) => [field, z.unknown().optional()]),
  ),
  labels: z.record(z.string(), z.string()).optional(),
  annotations: z.record(z.string(), z.string()).optional(),
});

/** The key of the object with this name in another's namespace. */
export const keyBeside = ({ metadata }: Named, name: string): string =>
  `${metadata.namespace ?? 'default'}/${name}`;

function addObject(resources: Resources, source: SourceObject): Finding[] {
  const { value } = source;
  if (!isObject(value) || typeof value.kind !== 'string' || typeof value.apiVersion !== 'string')
    return [findingAt(source, [], 'This is not a Kubernetes object: it needs apiVersion and kind.')];
  const { kind, apiVersion } = value;
  const isOurGroup = didYouMean(apiVersion.replace(/\/.*/, ''), [API_GROUP]) !== '';
  if (!Object.hasOwn(SCHEMAS, kind)) {
    const hint = didYouMean(kind, Object.keys(SCHEMAS));
    return isOurGroup || (apiVersion === 'v1' && hint)
      ? [findingAt(source, ['kind'], `${apiVersion} has no kind "${kind}"${hint}`)]
      : [];
  }
  // Other projects have a kind Tenant too.
  if (!isOurGroup && !apiVersion.includes('avails') && /\..*\//.test(apiVersion))
    return [
      {
        ...findingAt(source, ['apiVersion'], `skipped: this ${kind} is not of ${API_GROUP}`),
        isWarning: true,
      },
    ];

  const { parsed, findings } = parseExplaining(SCHEMAS[kind as keyof Resources], value, source);
  if (isObject(value.metadata))
    findings.push(...parseExplaining(writtenMetadata, value.metadata, source, ['metadata']).findings);
  if (!parsed) return findings;
  const known: Map<string, Sourced<Named>> = resources[kind as keyof Resources];
  const key = keyBeside(parsed, parsed.metadata.name);
  const first = known.get(key)?.source.locate([]);
  if (first)
    findings.push(
      findingAt(source, ['metadata', 'name'], `${kind} ${key} is already at ${first.file}:${first.line}`),
    );
  known.set(key, { resource: parsed, source });
  return findings;
}

/** Checks each object by itself. Kinds that are not ours, such as a Namespace, are passed over. */
export function sortObjects(objects: SourceObject[]): { resources: Resources; findings: Finding[] } {
  const resources: Resources = { Tenant: new Map(), AdapterConfig: new Map(), Secret: new Map() };
  return { resources, findings: objects.flatMap((source) => addObject(resources, source)) };
}
