import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import { markedName } from '../markers.ts';
import { quote } from './api.ts';
import type { Buy, Package } from './resources.ts';

const LONGEST_NAME = 255;

/** A filter for the names that end in our id. */
export const markedWith = (id: string): string => `displayName = ${quote(`*[${id}]`)}`;

export const nameOf = (label: string, id: string): string =>
  markedName(label.replaceAll(/[\s\p{Cc}]+/gu, ' ').trim(), id, LONGEST_NAME).trim();

export function displayNameOf(template: string, call: AdvertiserCall, buy: Buy, pkg?: Package): string {
  const values: Record<string, string | undefined> = {
    advertiser: call.advertiser.name,
    brand: buy.brandDomain,
    poNumber: buy.poNumber,
    product: pkg?.productName,
  };
  return nameOf(
    template.replaceAll(/\{(\w+)\}/g, (_, field: string) => values[field] ?? ''),
    (pkg ?? buy).id,
  );
}
