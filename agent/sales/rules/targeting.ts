import type { AdapterCapabilities } from '../../model/ad-server/contract.ts';
import type { MetroSystem, PostalSystem } from '../../model/ad-server/records.ts';
import type { Package } from '../../model/buy.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { normaliseTargeting } from '../buys/targeting.ts';
import type { Area } from '../buys/targeting.ts';

function assertHonoured(
  can: AdapterCapabilities['targeting'],
  name: string,
  value: unknown,
  field: string,
): void {
  const kind = name.replace(/_exclude$/, '');
  if (kind === 'geo_metros' || kind === 'geo_postal_areas') {
    const systems: (MetroSystem | PostalSystem)[] = kind === 'geo_metros' ? can.metros : can.postalAreas;
    for (const [index, { system }] of (value as Area[]).entries()) {
      if (!systems.some((known) => known === system))
        throw unsupported(`${field}[${index}].system`, `is ${system}, which this ad server cannot target`);
    }
    return;
  }
  const honoured =
    kind === 'geo_countries'
      ? can.countries
      : kind === 'geo_regions'
        ? can.regions
        : can.other.includes(name);
  if (!honoured) throw unsupported(field, 'cannot be targeted on this ad server');
}

const valuesOf = (list: unknown): string[] =>
  Array.isArray(list)
    ? list.flatMap((item: string | Area) =>
        typeof item === 'string' ? item : (item.values ?? []).map((value) => `${item.system} ${value}`),
      )
    : [];

export function checkTargeting({ targeting: can }: AdapterCapabilities, pkg: Package, prefix: string): void {
  const targeting = normaliseTargeting(pkg.targeting);
  const fieldOf = (name: string): string => `${prefix}targeting_overlay.${name}`;
  for (const [name, value] of Object.entries(targeting)) {
    assertHonoured(can, name, value, fieldOf(name));
    if (!name.endsWith('_exclude')) continue;
    const included = new Set(
      valuesOf(targeting[name === 'audience_exclude' ? 'audience_include' : name.replace(/_exclude$/, '')]),
    );
    const both = valuesOf(value).find((excluded) => included.has(excluded));
    if (both)
      throw new AdcpError('INVALID_REQUEST', `${both} is both targeted and excluded.`, {
        field: fieldOf(name),
      });
  }
  const { countries, offer } = pkg.product;
  for (const name of ['geo_countries', 'geo_regions'] as const) {
    const outside = countries && targeting[name]?.find((code) => !countries.includes(code.slice(0, 2)));
    if (outside)
      throw new AdcpError(
        'INVALID_REQUEST',
        `${offer.product_id} does not reach ${outside}. It reaches ${countries.join(', ')}.`,
        { field: fieldOf(name) },
      );
  }
}
