// A campaign holds no price, and only its name is read back. Without a note there, the goal that follows a new bid
// would look like a new budget after a restore.
import type { AdPackage, PackageObservation } from '../../model/ad-server/records.ts';
import { compare, money } from '../../model/money.ts';
import type { Campaign } from './api.ts';

const NOTE = / \(bid (\d+(?:\.\d+)?), budget (\d+(?:\.\d+)?)\)(?=(?: \[[^[\]]*\])?$)/;
const MARKER = /(?: \[[^[\]]*\])?$/;
const LONGEST_NAME = 200;

/** From a package's first new bid on, the name says its bid and budget. */
export function nameWithBid(name: string, pkg: AdPackage, previous: AdPackage | undefined): string {
  if (!NOTE.test(name) && compare(previous?.rate ?? pkg.rate, pkg.rate) === 0) return name;
  const end = ` (bid ${pkg.rate.amount}, budget ${pkg.budget.amount})${MARKER.exec(name)![0]}`;
  const label = name.replace(NOTE, '').replace(MARKER, '');
  return label.slice(0, LONGEST_NAME - end.length).toWellFormed() + end;
}

export function repricing(
  { name, max_impression_count: goal }: Campaign,
  pkg: AdPackage,
): PackageObservation['repriced'] {
  const [rate, budget] = (NOTE.exec(name)?.slice(1) ?? []).map((amount) =>
    money(amount, pkg.budget.currency),
  );
  return rate && goal && compare(rate, pkg.rate) !== 0 ? { rate, goal, budget } : undefined;
}
