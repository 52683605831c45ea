// Prebid sends some changes to the ad server without storing them, and stores others without sending them.
// Only its record of the buyer's calls tells either.
import type { BuyRows } from './rows.ts';

export interface Pauses {
  ofBuy: boolean;
  packageIds: Set<string>;
}

const requestsOf = ({ updates }: BuyRows) => updates.flatMap(({ request_data }) => request_data ?? []);

/** Prebid ignores the rest of a request that pauses or resumes the buy. */
const editsOf = (rows: BuyRows) => requestsOf(rows).filter(({ paused }) => paused === undefined);

/** What is paused on the ad server. There, pausing or resuming a buy is doing so to each of its packages. */
export function pausesOf(rows: BuyRows): Pauses {
  const { buy, packages } = rows;
  const idsOf = (some: BuyRows['packages']): Set<string> => new Set(some.map(({ package_id }) => package_id));
  let pauses: Pauses = {
    ofBuy: buy.is_paused === true || buy.status === 'paused',
    packageIds: idsOf(packages.filter(({ package_config }) => package_config?.paused)),
  };
  for (const request of requestsOf(rows)) {
    if (request.paused !== undefined) {
      pauses = { ofBuy: request.paused, packageIds: new Set() };
      continue;
    }
    for (const { package_id = '', paused } of request.packages ?? []) {
      if (paused === false && pauses.ofBuy) pauses = { ofBuy: false, packageIds: idsOf(packages) };
      if (paused === false) pauses.packageIds.delete(package_id);
      if (paused) pauses.packageIds.add(package_id);
    }
  }
  return pauses;
}

export const wasRescheduled = (rows: BuyRows): boolean =>
  editsOf(rows).some(({ start_time, end_time }) => start_time ?? end_time);

export const wasRetargeted = (rows: BuyRows, packageId: string): boolean =>
  editsOf(rows)
    .flatMap(({ packages = [] }) => packages)
    .some(({ package_id, targeting_overlay }) => package_id === packageId && targeting_overlay);

export const wasRebudgeted = (rows: BuyRows, packageId: string): boolean =>
  editsOf(rows)
    .flatMap(({ packages = [] }) => packages)
    .some(({ package_id, budget }) => package_id === packageId && budget !== undefined);

export const latestTotal = (rows: BuyRows): number | undefined =>
  editsOf(rows).findLast(({ budget }) => budget !== undefined)?.budget;
