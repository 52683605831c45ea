import type { FrequencyCap, PostalSystem, Targeting } from '../../model/ad-server/records.ts';

export interface Area {
  country?: string;
  system: string;
  values: string[];
}

/** The overlay in the one form that adapters read. */
export function normaliseTargeting(overlay: Record<string, unknown>): Targeting {
  const { ext: _ext, ...targeting } = overlay as Targeting;
  for (const field of ['geo_postal_areas', 'geo_postal_areas_exclude'] as const) {
    const areas = overlay[field] as Area[] | undefined;
    if (!areas) continue;
    targeting[field] = areas.map(({ country, system, values }) => {
      const prefix = country ? `${country.toLowerCase()}_` : '';
      return { system: (system.startsWith(prefix) ? system : `${prefix}${system}`) as PostalSystem, values };
    });
  }
  if (targeting.frequency_cap) {
    const { suppress_minutes: minutes, ...cap } = targeting.frequency_cap as FrequencyCap & {
      suppress_minutes?: number;
    };
    targeting.frequency_cap =
      minutes && !cap.suppress
        ? { ...cap, suppress: { interval: Math.ceil(minutes), unit: 'minutes' } }
        : cap;
  }
  return targeting;
}
