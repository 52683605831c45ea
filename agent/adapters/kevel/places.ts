import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { Targeting } from '../../model/ad-server/records.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { invalid } from '../refusals.ts';
import type { KevelApi } from './api.ts';

/** One row of a flight's geo targeting. A flight serves in any included row that no excluded row covers. */
export interface Place {
  CountryCode: string;
  Region?: string | null;
  MetroCode?: number | null;
  IsExclude?: boolean | null;
}

type Regions = Record<string, { Code: string; Metros?: Record<string, { Code: string }> | null }>;
type Level = 'geo_countries' | 'geo_regions' | 'geo_metros';

const unknownCode = (field: string, code: string): Error =>
  invalid(`targeting_overlay.${field}`, `Kevel does not know ${code} in ${field}.`);

const outside = (field: Level, code: string, wider: Level): Error =>
  invalid(
    `targeting_overlay.${field}`,
    `${code} in ${field} is outside ${wider}, so nothing could serve there.`,
  );

/** Turns AdCP's geo fields into Kevel's rows. Every code is checked against Kevel's lists, which are kept for a day. */
export class Atlas {
  private readonly api: KevelApi;
  private readonly lists = new Map<string, { list: unknown; readAt: number }>();

  constructor(api: KevelApi) {
    this.api = api;
  }

  async placesOf(call: AdapterCall, targeting: Targeting): Promise<Place[]> {
    const excluded = (await this.levels(call, targeting, '_exclude')).flat();
    const [countries, regions, metros] = await this.levels(call, targeting, '');
    // Each AdCP level restricts the one above, while Kevel's rows add up. So only the narrowest level is written.
    const inCountries = ({ CountryCode }: Place): boolean =>
      countries.length === 0 || countries.some((country) => country.CountryCode === CountryCode);
    const [region, metro] = [regions, metros].map((places) => places.find((place) => !inCountries(place)));
    if (region) throw outside('geo_regions', `${region.CountryCode}-${region.Region}`, 'geo_countries');
    if (metro) throw outside('geo_metros', String(metro.MetroCode), 'geo_countries');
    const included =
      regions.length > 0 && metros.length > 0
        ? await this.metrosWithin(call, metros, regions)
        : ([metros, regions].find((places) => places.length > 0) ?? countries);
    return [
      ...excluded.map((place) => ({ ...place, IsExclude: true })),
      ...included.map((place) => ({ ...place, IsExclude: false })),
    ];
  }

  private async levels(
    call: AdapterCall,
    targeting: Targeting,
    suffix: '' | '_exclude',
  ): Promise<[Place[], Place[], Place[]]> {
    const [countries, regions, metros]: [Place[], Place[], Place[]] = [[], [], []];
    for (const code of new Set(targeting[`geo_countries${suffix}`])) {
      if (!(await this.hasCountry(call, code))) throw unknownCode(`geo_countries${suffix}`, code);
      countries.push({ CountryCode: code });
    }
    for (const code of new Set(targeting[`geo_regions${suffix}`])) {
      const [CountryCode = '', Region] = code.split('-');
      const known = (await this.regionsOf(call, CountryCode)).some(({ Code }) => Code === Region);
      if (!known) throw unknownCode(`geo_regions${suffix}`, code);
      regions.push({ CountryCode, Region });
    }
    for (const code of new Set(targeting[`geo_metros${suffix}`]?.flatMap(({ values }) => values))) {
      if ((await this.regionsOfMetro(call, code)).length === 0)
        throw unknownCode(`geo_metros${suffix}`, code);
      metros.push({ CountryCode: 'US', MetroCode: Number(code) });
    }
    return [countries, regions, metros];
  }

  private async metrosWithin(call: AdapterCall, metros: Place[], regions: Place[]): Promise<Place[]> {
    const places: Place[] = [];
    for (const { MetroCode } of metros) {
      const spanned = await this.regionsOfMetro(call, String(MetroCode));
      const parts = regions.filter(
        ({ CountryCode, Region }) => CountryCode === 'US' && spanned.includes(Region ?? ''),
      );
      if (parts.length === 0) throw outside('geo_metros', String(MetroCode), 'geo_regions');
      places.push(...parts.map((part) => ({ ...part, MetroCode })));
    }
    return places;
  }

  private async hasCountry(call: AdapterCall, code: string): Promise<boolean> {
    return (await this.read<{ Code: string }[]>(call, '/v1/countries')).some(({ Code }) => Code === code);
  }

  private async regionsOf(call: AdapterCall, country: string): Promise<Regions[string][]> {
    if (!(await this.hasCountry(call, country))) return [];
    const path = `/v1/country/${country}/regions`;
    return Object.values(
      (await this.read<{ Regions?: Regions | null }>(call, path, { version: 2 })).Regions ?? {},
    );
  }

  private async regionsOfMetro(call: AdapterCall, code: string): Promise<string[]> {
    return (await this.regionsOf(call, 'US'))
      .filter(({ Metros }) => Object.values(Metros ?? {}).some(({ Code }) => Code === code))
      .map(({ Code }) => Code);
  }

  private async read<T>(call: AdapterCall, path: string, query?: { version: number }): Promise<T> {
    const kept = this.lists.get(path);
    if (kept && kept.readAt > Date.now() - DAY_MS) return kept.list as T;
    const list = await this.api.http.send<T>(call, { method: 'GET', path, query });
    this.lists.set(path, { list, readAt: Date.now() });
    return list;
  }
}
