import type { Targeting } from '../../../model/ad-server/records.ts';
import type { Api } from '../api.ts';
import { targetingRefusal } from '../failures.ts';
import { findCountries, findMetros, findPostalAreas, findRegions, POSTAL_COUNTRIES } from './places.ts';
import type { GeoTarget, Lookup } from './places.ts';

interface Place extends GeoTarget {
  /** As the buyer wrote it. */
  code: string;
  field: string;
}

async function resolve(api: Api, field: string, lookup: Lookup, written: string[] = []): Promise<Place[]> {
  const codes = [...new Set(written)];
  if (!codes.length) return [];
  const found = (await lookup(api, codes)).map((targets) => targets.filter(({ targetable }) => targetable));
  const unknown = codes.filter((_, index) => found[index]?.length !== 1);
  if (unknown.length)
    throw targetingRefusal(field, `Ad Manager cannot target ${unknown.join(', ')} in ${field}.`);
  return codes.flatMap((code, index) => (found[index] ?? []).map((target) => ({ ...target, code, field })));
}

async function resolveAreas(
  api: Api,
  field: string,
  groups: { system: string; values: string[] }[] = [],
): Promise<Place[]> {
  const places: Place[] = [];
  for (const { system, values } of groups) {
    const country = POSTAL_COUNTRIES[system as keyof typeof POSTAL_COUNTRIES];
    const lookup = system === 'nielsen_dma' ? findMetros : country && findPostalAreas(country);
    if (!lookup) throw targetingRefusal(field, `Ad Manager cannot target ${system}.`, 'UNSUPPORTED_FEATURE');
    places.push(...(await resolve(api, field, lookup, values)));
  }
  return places;
}

const liesIn = (place: Place, area: Place): boolean =>
  [place.name, place.canonicalParent, ...(place.parentNames ?? [])].includes(area.name) ||
  (area.field.startsWith('geo_countries') && place.regionCode === area.regionCode);

/** AdCP's levels each restrict delivery, while Ad Manager serves in any listed place: only the finest is sent. */
function narrowest(levels: Place[][]): Place[] {
  const wider = levels.filter((level) => level.length);
  const places = wider.pop() ?? [];
  for (const areas of wider) {
    const stray = places.find((place) => !areas.some((area) => liesIn(place, area)));
    if (stray)
      throw targetingRefusal(
        stray.field,
        `${stray.code} in ${stray.field} does not lie wholly within ${areas[0]?.field}, and Ad Manager cannot target an overlap.`,
      );
  }
  return places;
}

const namesOf = (places: Place[]): string[] => [...new Set(places.map(({ name }) => name))];

export async function geoTargetingOf(api: Api, targeting: Targeting): Promise<object | undefined> {
  if (targeting.geo_postal_areas_exclude?.length)
    throw targetingRefusal(
      'geo_postal_areas_exclude',
      'Ad Manager cannot exclude postal areas.',
      'UNSUPPORTED_FEATURE',
    );
  const wanted = narrowest([
    await resolve(api, 'geo_countries', findCountries, targeting.geo_countries),
    await resolve(api, 'geo_regions', findRegions, targeting.geo_regions),
    await resolveAreas(api, 'geo_metros', targeting.geo_metros),
    await resolveAreas(api, 'geo_postal_areas', targeting.geo_postal_areas),
  ]);
  const unwanted = [
    ...(await resolve(api, 'geo_countries_exclude', findCountries, targeting.geo_countries_exclude)),
    ...(await resolve(api, 'geo_regions_exclude', findRegions, targeting.geo_regions_exclude)),
    ...(await resolveAreas(api, 'geo_metros_exclude', targeting.geo_metros_exclude)),
  ];
  const targeted = wanted.filter((place) => !unwanted.some((area) => liesIn(place, area)));
  // An empty list would mean the whole world.
  if (wanted[0] && !targeted.length)
    throw targetingRefusal(wanted[0].field, `Every place in ${wanted[0].field} is also excluded.`);
  const excluded = unwanted.filter(
    (place) => !unwanted.some((area) => area.name !== place.name && liesIn(place, area)),
  );
  if (!targeted.length && !excluded.length) return undefined;
  return { targetedGeos: namesOf(targeted), excludedGeos: namesOf(excluded) };
}
