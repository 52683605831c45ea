import type { AdvertiserCall } from '../contract.ts';
import { quote } from './api.ts';
import type { Buy, Package } from './resources.ts';

const LONGEST_NAME = 255;

/** Ad Manager takes no request key, so our id ends each name, where no buyer's text can follow it. */
export const tagOf = (id: string): string => `[${id}]`;

export const taggedWith = (id: string): string => `displayName = ${quote(`*${tagOf(id)}`)}`;

export function tagged(text: string, id: string): string {
  const room = LONGEST_NAME - tagOf(id).length - 1;
  const words = text.replaceAll(/[\s\p{Cc}]+/gu, ' ').trim();
  return `${words.slice(0, room).toWellFormed()} ${tagOf(id)}`.trim();
}

export function displayNameOf(template: string, call: AdvertiserCall, buy: Buy, pkg?: Package): string {
  const values: Record<string, string | undefined> = {
    advertiser: call.advertiser.name,
    brand: buy.brandDomain,
    poNumber: buy.poNumber,
    product: pkg?.productName,
  };
  return tagged(
    template.replaceAll(/\{(\w+)\}/g, (_, field: string) => values[field] ?? ''),
    (pkg ?? buy).id,
  );
}

/** The id of something that a dry run did not create. */
export const dryRunId = (id: string): string => `dry-run-${id}`;

export const isDryRunId = (id: string): boolean => id.startsWith('dry-run-');
