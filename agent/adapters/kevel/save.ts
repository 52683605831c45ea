import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { Entity, KevelApi } from './api.ts';

/** Kevel's to set, or kept by endpoints of their own. Any other field goes back, known to us or not. */
const NOT_SENT_BACK = new Set([
  'Created',
  'LastModified',
  'Version',
  'DeliveryStatus',
  'StartDate',
  'EndDate',
  'NoEndDate',
  'Flights',
  'GeoTargeting',
  'SiteZoneTargeting',
  'CreativeMaps',
]);

/** Kevel answers 0 for these when they are unset, and refuses 0. */
const NULL_WHEN_ZERO = new Set(['CapType', 'FreqCapType', 'DuplicateMode']);

/** Kevel writes UTC with no `Z`, which JavaScript would take for local time. */
export const parseKevelTime = (text: string): number =>
  Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);

function toWritable(field: string, value: unknown): unknown {
  if (NULL_WHEN_ZERO.has(field) && value === 0) return null;
  if (field.endsWith('DateISO') && typeof value === 'string')
    return new Date(parseKevelTime(value)).toISOString();
  return value;
}

/** Changes some fields of an object that was just read. A PUT clears what it omits, so all the rest is sent too. */
export async function save<T extends Entity>(
  api: KevelApi,
  call: AdapterCall,
  path: string,
  current: T,
  changes: Record<string, unknown>,
): Promise<T> {
  const kept = Object.fromEntries(
    Object.entries(current)
      .filter(([field]) => !NOT_SENT_BACK.has(field))
      .map(([field, value]) => [field, toWritable(field, value)]),
  );
  // Unset, null and false are all the same to Kevel.
  const holds = ([field, value]: [string, unknown]): boolean => (kept[field] ?? false) === (value ?? false);
  if (Object.entries(changes).every(holds)) return current;
  const json = { ...kept, ...changes };
  return api.http.send<T>(call, {
    method: 'PUT',
    path: `${path}/${current.Id}`,
    json,
    dryRunReply: { ...current, ...changes },
  });
}
