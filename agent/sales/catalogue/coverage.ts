import type { AdapterCapabilities } from '../../model/ad-server/contract.ts';
import type { MetroSystem, PostalSystem } from '../../model/ad-server/records.ts';
import type { Product } from '../../model/product.ts';

export const reachesAny = ({ countries }: Product, wanted: (string | undefined)[]): boolean =>
  !countries || wanted.some((country) => country !== undefined && countries.includes(country));

const ISO_OF_NUTS: Record<string, string> = { EL: 'GR', UK: 'GB' };

export function countryOfMetro({ system, code }: { system: string; code: string }): string | undefined {
  if (system === 'nielsen_dma') return 'US';
  if (system.startsWith('uk_')) return 'GB';
  return system === 'eurostat_nuts2' ? (ISO_OF_NUTS[code.slice(0, 2)] ?? code.slice(0, 2)) : undefined;
}

/** `us_zip` is the system `zip` of the country US. */
export const splitPostalSystem = (system: string): { country: string; system: string } => ({
  country: system.slice(0, 2).toUpperCase(),
  system: system.slice(3),
});

export interface GeoNeed {
  level: 'country' | 'region' | 'metro' | 'postal_area';
  country?: string;
  system?: string;
}

export function canTarget({ targeting }: AdapterCapabilities, { level, country, system }: GeoNeed): boolean {
  if (level === 'country') return targeting.countries;
  if (level === 'region') return targeting.regions;
  if (level === 'metro')
    return system ? targeting.metros.includes(system as MetroSystem) : targeting.metros.length > 0;
  if (!system) return targeting.postalAreas.length > 0;
  return [system, `${country?.toLowerCase()}_${system}`].some((name) =>
    targeting.postalAreas.includes(name as PostalSystem),
  );
}
