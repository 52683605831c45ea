import { hash } from 'node:crypto';
import type { AdcpVersion } from '../../model/task.ts';
import type { Listing } from '../../sales/catalogue/listing.ts';
import type { Search } from './availability.ts';

const MODULUS = 2 ** 52;

/**
 * Made from the content, so every replica gives the same one, and a change that the buyer cannot see changes nothing.
 * Of the request, only what alters a product's appearance counts: the rest shows in which products are there.
 */
export function feedVersionOf(
  listings: Listing[],
  { filters = {}, fields, avails }: Search,
  version: AdcpVersion,
): string {
  let sum = 0;
  for (const { fingerprint } of listings) {
    sum += fingerprint;
    if (sum >= MODULUS) sum -= MODULUS;
  }
  const appearance = [
    version,
    filters.is_fixed_price,
    filters.pricing_currencies?.toSorted(),
    fields?.toSorted(),
    ...(avails ? [avails.dated && avails.days, listings.flatMap((listing) => avails.of(listing) ?? [])] : []),
  ];
  return hash('sha256', JSON.stringify([sum, appearance]), 'base64url').slice(0, 22);
}
