import { AdapterError } from '../model/ad-server/errors.ts';
import type { AdBuy, AdPackage, BookedBuy } from '../model/ad-server/records.ts';

/** The ad servers take no request key, so our id ends the name. Being last, it cannot be forged by the label. */
export function markedName(label: string, id: string, maxLength = 200): string {
  const marker = ` [${id}]`;
  return label.slice(0, Math.max(0, maxLength - marker.length)).toWellFormed() + marker;
}

export const isMarked = (name: string | null | undefined, id: string): boolean =>
  name?.endsWith(`[${id}]`) ?? false;

export const labelOf = (buy: AdBuy): string => [buy.brandDomain, buy.poNumber].filter(Boolean).join(' ');

/** Stands for an object that a dry run did not create. */
export const dryRunId = (id: string): string => `dry-run-${id}`;

export const isDryRunId = (id: string | number): boolean => String(id).startsWith('dry-run-');

/** Stands for the id of an imported creative that the ad server holds, when its source kept no note of the id. */
export const UNRECORDED_ID = 'not-recorded';

export function notOnAdServer(vendor: string, what: string, id: string | number): AdapterError {
  const why = isDryRunId(id) ? 'it was made in a dry run' : 'it was deleted there';
  return new AdapterError('permanent', `${vendor} does not have ${what} ${id}: ${why}.`, {
    code: 'INVALID_STATE',
  });
}

export const unknownId = ({ id }: AdPackage): AdapterError =>
  new AdapterError('permanent', `The ad server's id for package ${id} is not known.`, {
    code: 'INVALID_STATE',
  });

/** An imported package can lack its id, and a report would then say that it delivered nothing. */
export function assertReportable({ packages, ids }: BookedBuy): void {
  const lost = packages.find(({ id, canceled }) => !canceled && !ids.packages[id]);
  if (lost) throw unknownId(lost);
}

/** The packages that an update must leave on the ad server, with those that only `previous` has as canceled. */
export function packagesAfterUpdate<Settings>(
  buy: BookedBuy<Settings>,
  previous: AdBuy<Settings>,
): AdPackage<Settings>[] {
  const kept = new Set(buy.packages.map(({ id }) => id));
  // An imported package can lack its id. Taking it for a new one would book it a second time.
  const lost = previous.packages.find(({ id }) => kept.has(id) && !buy.ids.packages[id]);
  if (lost) throw unknownId(lost);
  const dropped = previous.packages.filter(({ id }) => !kept.has(id));
  return [...dropped.map((pkg) => ({ ...pkg, canceled: true })), ...buy.packages];
}
