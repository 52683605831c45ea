import { compare, formatMoney, goalOf, money, sum } from '../../agent/import.ts';
import type { BuiltInKind, Package } from '../../agent/import.ts';
import type { BuyRows } from './rows.ts';
import { latestTotal, wasRebudgeted } from './updates.ts';

const TAKE_GOALS: BuiltInKind[] = ['googleAdManager', 'kevel', 'triton'];

/** Unless a person approves the buy, Prebid gives each package what the whole budget buys at a CPM of 10. */
function wrongGoals(rows: BuyRows, packages: Package[]): string[] {
  const { media_buy_id: id, raw_request: request } = rows.buy;
  const total = request?.packages?.reduce((all, { budget = 0 }) => all + budget, 0);
  if (id.startsWith('mb_') || !total) return [];
  const booked = Math.trunc((total / 10) * 1000);
  return packages.flatMap((pkg) => {
    const goal = goalOf(pkg);
    if (goal === undefined || Math.abs(goal - booked) <= 1 || wasRebudgeted(rows, pkg.id)) return [];
    return `Prebid books package ${pkg.id} with a goal of ${booked}, where its budget buys ${goal}; set it on the ad server`;
  });
}

function unusedTotal(rows: BuyRows, packages: Package[], currency: string): string[] {
  const asked = latestTotal(rows);
  if (asked === undefined) return [];
  const total = money(asked, currency);
  const budgets = packages.map(({ budget }) => budget);
  if (compare(total, sum(budgets, currency)) === 0) return [];
  return [
    `Prebid gave no package its new total of ${formatMoney(total)}; the buyer can set the packages' budgets`,
  ];
}

/** Where what Prebid told the buyer of a live buy is not what it booked. */
export function disagreementsOf(
  rows: BuyRows,
  { packages, currency }: { packages: Package[]; currency: string },
  kind: BuiltInKind,
): string[] {
  return [
    ...(rows.wasRefused
      ? ['Prebid booked it, then told the buyer that it failed; cancel it if it is unwanted']
      : []),
    ...(TAKE_GOALS.includes(kind) ? wrongGoals(rows, packages) : []),
    ...unusedTotal(rows, packages, currency),
  ];
}
