import { isDeepStrictEqual } from 'node:util';
import type { AdvertiserCall } from '../../../model/ad-server/contract.ts';
import { isAdapterError } from '../../../model/ad-server/errors.ts';
import type { Api } from '../api.ts';
import type { LineItem, Package } from '../resources.ts';
import { deviceTargetingOf } from './devices.ts';
import { frequencyCapsOf } from './frequency-caps.ts';
import { geoTargetingOf } from './geo.ts';
import { customTargetingOf } from './key-values.ts';

interface Part {
  /** How the overlay's fields for it begin. */
  prefix: string;
  path: string;
  resolve(this: void, api: Api, pkg: Package, mayCreate: boolean): Promise<object | undefined>;
}

const PARTS: Part[] = [
  {
    prefix: 'geo_',
    path: 'targeting.geoTargeting',
    resolve: (api, pkg) => geoTargetingOf(api, pkg.targeting),
  },
  {
    prefix: 'device_type',
    path: 'targeting.technologyTargeting.deviceCategoryTargeting',
    resolve: (api, pkg) => deviceTargetingOf(api, pkg.targeting),
  },
  {
    prefix: 'axe_',
    path: 'targeting.customTargeting',
    resolve: (api, pkg, mayCreate) => customTargetingOf(api, pkg.settings, pkg.targeting, mayCreate),
  },
  {
    prefix: 'frequency_cap',
    path: 'frequencyCaps',
    resolve: async (_, pkg) => frequencyCapsOf(pkg.settings, pkg.targeting.frequency_cap),
  },
];

/** What a value says, whatever its order and whichever empty fields Google left out. */
function factsOf(value: unknown, field = ''): string[] {
  if (typeof value !== 'object' || !value) return value ? [`${field} ${JSON.stringify(value)}`] : [];
  const entries = Array.isArray(value) ? value.map((each) => [field, each] as const) : Object.entries(value);
  return entries.flatMap(([name, each]) => factsOf(each, name)).sort();
}

const valueAt = (item: LineItem, path: string): unknown =>
  path
    .split('.')
    .reduce<unknown>((node, step) => (node as Record<string, unknown> | undefined)?.[step], item);

async function arrived(
  api: Api,
  { path, resolve }: Part,
  attempted: Package,
  item: LineItem,
): Promise<boolean> {
  // Google may rewrite a lifetime cap's length, which means nothing.
  const telling = (value: unknown): string[] =>
    factsOf(value).filter((fact) => !fact.startsWith('timeAmount'));
  try {
    return isDeepStrictEqual(telling(await resolve(api, attempted, false)), telling(valueAt(item, path)));
  } catch (error) {
    if (isAdapterError(error) && error.kind === 'permanent' && error.options.field) return false;
    throw error;
  }
}

/** The parts that the buyer changed. Taking back one that never arrived would wipe what people set by hand. */
export async function targetingEditsOf(
  api: Api<AdvertiserCall>,
  pkg: Package,
  before: Package,
  item: LineItem,
): Promise<Record<string, unknown>> {
  const changed = Object.keys({ ...pkg.targeting, ...before.targeting }).filter(
    (field) => !isDeepStrictEqual(pkg.targeting[field], before.targeting[field]),
  );
  const edits: Record<string, unknown> = {};
  for (const part of PARTS.filter(({ prefix }) => changed.some((field) => field.startsWith(prefix))))
    if (!api.call.undoing || (await arrived(api, part, before, item)))
      edits[part.path] = await part.resolve(api, pkg, true);
  return edits;
}
