import type { PostalSystem } from '../../../model/ad-server/records.ts';
import { quote } from '../api.ts';
import type { Api } from '../api.ts';
import type { Named } from '../resources.ts';
import { ENGLISH_NAMES } from './region-names.ts';

export interface GeoTarget extends Named {
  displayName: string;
  canonicalParent?: string;
  parentNames?: string[];
  regionCode?: string;
  type?: string;
  targetable?: boolean;
}

/** Gives, for each code in turn, the targets that it could mean. */
export type Lookup = (api: Api, codes: string[]) => Promise<GeoTarget[][]>;

export const POSTAL_COUNTRIES: Partial<Record<PostalSystem, string>> = {
  us_zip: 'US',
  ca_fsa: 'CA',
  gb_outward: 'GB',
  de_plz: 'DE',
  fr_code_postal: 'FR',
  au_postcode: 'AU',
};

// Google's ids follow from the standard numbers. Each is still looked up, and checked to be what it should.
const COUNTRY_BASE = 2000;
const DMA_BASE = 200_000;

async function countryName(api: Api, code: string): Promise<string | undefined> {
  const number = (await import('iso-3166')).iso31661Alpha2ToNumeric[code];
  return number && api.name('geoTargets', String(COUNTRY_BASE + Number(number)));
}

async function byName(api: Api, names: (string | undefined)[]): Promise<GeoTarget[][]> {
  const found = await api.listAmong<GeoTarget>(
    'geoTargets',
    'name',
    names.flatMap((name) => name || []),
  );
  return names.map((name) => found.filter((target) => target.name === name));
}

const byDisplayName = (api: Api, country: string, names: string[]): Promise<GeoTarget[]> =>
  api.listAmong('geoTargets', 'displayName', names, { where: `regionCode = ${quote(country)}` });

export const findCountries: Lookup = async (api, codes) => {
  const found = await byName(api, await Promise.all(codes.map((code) => countryName(api, code))));
  return found.map((targets, index) => targets.filter(({ regionCode }) => regionCode === codes[index]));
};

export const findMetros: Lookup = async (api, codes) => {
  const names = codes.map((code) =>
    /^\d{3}$/.test(code) ? api.name('geoTargets', String(DMA_BASE + Number(code))) : undefined,
  );
  return (await byName(api, names)).map((targets) => targets.filter(({ type = '' }) => /dma/i.test(type)));
};

export const findPostalAreas =
  (country: string): Lookup =>
  async (api, codes) => {
    const names = codes.map((code) => code.trim().toUpperCase());
    const found = await byDisplayName(
      api,
      country,
      names.filter((name) => /^[A-Z\d]{2,5}$/.test(name)),
    );
    const areas = Map.groupBy(
      found.filter(({ type = '' }) => /postal/i.test(type)),
      ({ displayName }) => displayName,
    );
    return names.map((name) => areas.get(name) ?? []);
  };

/** A country's first-level regions, with the names that Google may know them by. Shared names are no use. */
async function regionNames(code: string): Promise<string[]> {
  const regions = (await import('iso-3166')).iso31662.filter(({ parent }) => parent === code.slice(0, 2));
  const name = regions.find((region) => region.code === code)?.name;
  if (!name || regions.filter((region) => region.name === name).length > 1) return [];
  return [name, name.normalize('NFD').replaceAll(/\p{M}/gu, ''), ENGLISH_NAMES[code] ?? name];
}

/** Google has no ISO 3166-2 codes, so a region is found by name among its country's own children. */
export const findRegions: Lookup = async (api, codes) => {
  const pinned = await byName(
    api,
    codes.map((code) => api.settings.regionIds?.[code]).map((id) => id && api.name('geoTargets', id)),
  );
  const names = new Map(
    await Promise.all(codes.map(async (code) => [code, await regionNames(code)] as const)),
  );
  const named = new Map<string, GeoTarget[]>();
  for (const [country, members] of Map.groupBy(codes, (code) => code.slice(0, 2))) {
    const parent = await countryName(api, country);
    const found = await byDisplayName(
      api,
      country,
      members.flatMap((code) => names.get(code) ?? []),
    );
    const regions = found.filter(
      ({ canonicalParent, type = '' }) =>
        canonicalParent === parent && !/^city|postal|dma|tv|airport/i.test(type),
    );
    for (const code of members)
      named.set(
        code,
        regions.filter(({ displayName }) => names.get(code)?.includes(displayName)),
      );
  }
  return codes.map((code, index) => (api.settings.regionIds?.[code] ? pinned[index] : named.get(code)) ?? []);
};
