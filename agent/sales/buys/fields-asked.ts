import type { Edit } from './edit.ts';

/** Each thing that an edit sets, by a name such as `endTime` or `PACKAGE_ID.budget`, with its value. */
export function fieldsAsked(edit: Edit): Map<string, unknown> {
  const {
    revision: _revision,
    notify: _notify,
    heldBySeller: _held,
    packages = [],
    newPackages = [],
    terms,
    ...whole
  } = edit;
  const inPackages = packages.flatMap(({ packageId, field: _field, set, terms: own, ...rest }) =>
    Object.entries({ ...rest, ...set, ...own }).map(
      ([name, value]) => [`${packageId}.${name}`, value] as const,
    ),
  );
  const added = newPackages.map(({ pkg }) => [`${pkg.id}.added`, true] as const);
  const all: (readonly [string, unknown])[] = [
    ...Object.entries({ ...whole, ...terms }),
    ...inPackages,
    ...added,
  ];
  return new Map(all.filter(([, value]) => value !== undefined));
}

/** Whether a later edit sets something that an earlier one sets, or cancels a package that it changes. */
export function replaces(later: Edit, earlier: Edit): boolean {
  const asked = fieldsAsked(later);
  return [...fieldsAsked(earlier)].some(([field, value]) => {
    if (field.endsWith('cancel')) return false;
    if (field.endsWith('paused')) return asked.has(field) && asked.get(field) !== value;
    return asked.has(field) || asked.has(field.replace(/\.\w+$/, '.cancel'));
  });
}
