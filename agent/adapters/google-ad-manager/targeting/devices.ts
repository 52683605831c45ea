import type { Targeting } from '../../../model/ad-server/records.ts';
import type { Api } from '../api.ts';
import { targetingRefusal } from '../failures.ts';
import type { Named } from '../resources.ts';

const CATEGORIES: Record<string, RegExp> = {
  desktop: /^desktop$/i,
  mobile: /^(smart|feature) ?phone$/i,
  tablet: /^tablet$/i,
  ctv: /^(connected ?tv|set.?top.?box)$/i,
};

async function categoriesOf(api: Api, field: string, types: string[] = []): Promise<string[]> {
  if (!types.length) return [];
  const known = await api.remember('devices', () =>
    api.list<Named & { displayName: string }>('deviceCategories'),
  );
  return types.flatMap((type) => {
    const matches = known.filter(({ displayName }) => CATEGORIES[type]?.test(displayName));
    if (matches.length) return matches.map(({ name }) => name);
    throw targetingRefusal(
      field,
      `Ad Manager has no device category for ${type} in ${field}.`,
      'UNSUPPORTED_FEATURE',
    );
  });
}

/** Ad Manager takes either a list to target or a list to exclude. */
export async function deviceTargetingOf(api: Api, targeting: Targeting): Promise<object | undefined> {
  const wanted = new Set(await categoriesOf(api, 'device_type', targeting.device_type));
  const unwanted = new Set(await categoriesOf(api, 'device_type_exclude', targeting.device_type_exclude));
  if (!wanted.size) return unwanted.size ? { excludedCategories: [...unwanted] } : undefined;
  const targetedCategories = [...wanted.difference(unwanted)];
  if (targetedCategories.length) return { targetedCategories };
  throw targetingRefusal('device_type', 'Every type in device_type is also excluded.');
}
