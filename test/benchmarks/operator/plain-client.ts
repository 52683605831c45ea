import { DEPLOYMENT, JOB, SECRET, SERVICE } from '../../../operator/kube/kinds.ts';
import type { Kind, Manifest } from '../../../operator/kube/object.ts';
import { list } from '../../cluster/support/cluster.ts';

/** The part of a stored object that a manager wrote, without what the API server added. */
function writtenPart(value: any, fields: Record<string, any>): any {
  const names = Object.keys(fields).filter((name) => name !== '.');
  if (names.length === 0) return value;
  if (!Array.isArray(value))
    return Object.fromEntries(
      names.map((name) => [name.slice(2), writtenPart(value?.[name.slice(2)], fields[name])]),
    );
  return names.map((name) => {
    const key = Object.entries(JSON.parse(name.slice(2)));
    return writtenPart(
      value.find((item) => key.every(([field, wanted]) => item[field] === wanted)),
      fields[name],
    );
  });
}

/** What the operator wrote in one namespace, by tenant, addressed to another. */
export async function copiesOf(from: string, namespace: string) {
  const copies: { kind: Kind; tenant: string; manifest: Manifest }[] = [];
  for (const kind of [SECRET, JOB, DEPLOYMENT, SERVICE]) {
    for (const object of await list(kind, from, 'avails.dev/tenant')) {
      const { name, labels, managedFields } = object.metadata;
      const manifest = writtenPart(
        object,
        managedFields.find(({ manager }: any) => manager === 'avails').fieldsV1,
      );
      Object.assign(manifest.metadata, { name, namespace });
      copies.push({ kind, manifest, tenant: labels['avails.dev/tenant'] });
    }
  }
  return [...Map.groupBy(copies, ({ tenant }) => tenant).values()];
}
