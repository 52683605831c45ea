import type { Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';

/** Allows for a slow request and for a buyer's clock. */
const START_GRACE_MS = 15 * 60_000;

type Flight = Pick<Package, 'startTime' | 'endTime'>;

const invalid = (field: string, message: string): AdcpError =>
  new AdcpError('INVALID_REQUEST', message, { field });

/** An instant in the one form that we store. */
export function readInstant(text: string, field: string): string {
  const instant = new Date(text);
  const year = instant.getUTCFullYear();
  if (!(year >= 1970 && year <= 9999)) throw invalid(field, `${field} is not a time between 1970 and 9999.`);
  return instant.toISOString();
}

/** `prefix` is empty for a buy, and such as `packages[0].` for a package. `askedAt` is when the request came. */
export function checkFlight(
  was: Flight | undefined,
  is: Flight,
  prefix: string,
  { askedAt, now }: { askedAt: string; now: string },
): void {
  const [start, end] = [`${prefix}start_time`, `${prefix}end_time`];
  if (is.endTime <= is.startTime)
    throw invalid(end, `${end} (${is.endTime}) must be after ${start} (${is.startTime}).`);
  if (is.endTime !== was?.endTime && is.endTime <= now)
    throw invalid(end, `${end} (${is.endTime}) has passed.`);
  if (is.startTime === was?.startTime) return;
  if (was && was.startTime <= now)
    throw new AdcpError(
      'INVALID_STATE',
      `${start} cannot move, because the flight began at ${was.startTime}.`,
      { field: start },
    );
  if (Date.parse(is.startTime) < Date.parse(askedAt) - START_GRACE_MS)
    throw invalid(start, `${start} (${is.startTime}) has passed. Send a later time, or "asap" for the buy.`);
}

export function checkWithin(pkg: Flight, buy: Flight, prefix: string): void {
  if (pkg.startTime < buy.startTime)
    throw invalid(
      `${prefix}start_time`,
      `The package cannot start before the media buy does, at ${buy.startTime}.`,
    );
  if (pkg.endTime > buy.endTime)
    throw invalid(`${prefix}end_time`, `The package cannot end after the media buy does, at ${buy.endTime}.`);
}
