import type { GoogleAdManagerProduct } from '../../../crds/adapters/google-ad-manager.ts';
import type { AdBuy, AdPackage, BookedBuy } from '../../model/ad-server/records.ts';

export type Package = AdPackage<GoogleAdManagerProduct>;
export type Buy = AdBuy<GoogleAdManagerProduct>;
export type Booked = BookedBuy<GoogleAdManagerProduct>;

// What we use of Google's resources. Its JSON leaves out empty fields, and writes 64-bit integers as strings.

export interface Named {
  name: string;
}

export interface Network {
  timeZone: string;
  currencyCode: string;
  secondaryCurrencyCodes?: string[];
  effectiveRootAdUnit: string;
}

export interface Order extends Named {
  displayName: string;
  status: string;
  archived?: boolean;
}

export interface GoogleMoney {
  currencyCode: string;
  units?: string;
  nanos?: number;
}

export interface Goal {
  goalType: string;
  unitType: string;
  units?: string;
}

export interface Size {
  width: number;
  height: number;
  sizeType: string;
}

export interface LineItem extends Named {
  displayName?: string;
  externalLineItemId?: string;
  createTime?: string;
  status: string;
  archived?: boolean;
  reservationStatus?: string;
  missingCreatives?: boolean;
  lineItemType: string;
  costType: string;
  rate: GoogleMoney;
  goal?: Goal;
  secondaryGoals?: Goal[];
  startTime: string;
  targetEndTime?: string;
  creativeRotationType: string;
  creativePlaceholders: { size: Size }[];
  stats?: Partial<
    Record<`${'impressions' | 'clicks' | 'videoCompletions' | 'viewableImpressions'}Delivered`, string>
  >;
}

export interface GoogleDate {
  year: number;
  month: number;
  day: number;
}

export function toGoogleDate(day: string): GoogleDate {
  return { year: Number(day.slice(0, 4)), month: Number(day.slice(5, 7)), day: Number(day.slice(8, 10)) };
}

export const fromGoogleDate = ({ year, month, day }: GoogleDate): string =>
  new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10);

export const idOf = ({ name }: Named): string => name.slice(name.lastIndexOf('/') + 1);

/** Ids grow, so every replica that sees duplicates keeps the same one. */
export const oldestFirst = <T extends Named>(resources: T[]): T[] =>
  resources.toSorted((a, b) => idOf(a).localeCompare(idOf(b), 'en', { numeric: true }));
