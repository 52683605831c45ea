import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';

const MOST_PACKAGES = 400;
const MOST_CHARACTERS = 512 * 1024;

/** The parts whose size the buyer chooses. */
const sizeOf = ({ brand, terms, reportingWebhook, notify, packages }: MediaBuy): number =>
  JSON.stringify([
    [brand, terms, reportingWebhook, notify],
    packages.map((pkg) => [pkg.targeting, pkg.terms, pkg.selection, pkg.assignments]),
  ]).length;

/** A buy is read whole, a hundred to a page, so one that grew call by call could exhaust a replica's memory. */
export function checkSize(was: MediaBuy, is: MediaBuy): void {
  if (is.packages.length > Math.max(MOST_PACKAGES, was.packages.length))
    throw new AdcpError(
      'INVALID_REQUEST',
      `The media buy would be over the limit of ${MOST_PACKAGES} packages, canceled ones included.`,
      { field: 'new_packages' },
    );
  const size = sizeOf(is);
  if (size > MOST_CHARACTERS && (was.revision === 0 || size > sizeOf(was)))
    throw new AdcpError(
      'INVALID_REQUEST',
      `The media buy's targeting, terms and context would be over the limit of ${MOST_CHARACTERS} characters of JSON.`,
      { suggestion: 'Split it into several media buys.' },
    );
}
