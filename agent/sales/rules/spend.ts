import type { MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { compare, formatMoney } from '../../model/money.ts';
import { usageOf } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import type { Change } from '../buys/change.ts';

/** Each package that both states of a buy have, and that goes on running. */
export const continuing = (was: MediaBuy, is: MediaBuy): [before: Package, after: Package][] =>
  was.packages.flatMap((pkg, index) =>
    is.packages[index]!.cancellation ? [] : [[pkg, is.packages[index]!] as [Package, Package]],
  );

const isLowered = ([before, after]: [Package, Package]): boolean => compare(after.budget, before.budget) < 0;

export const lowersABudget = (was: MediaBuy, is: MediaBuy): boolean => continuing(was, is).some(isLowered);

/** Money that has been spent cannot be moved. */
export function assertCoversSpend({ edit }: Change, was: MediaBuy, is: MediaBuy, standing: Standing): void {
  for (const [before, { id, budget }] of continuing(was, is).filter(isLowered)) {
    const { spend } = usageOf(before, standing);
    if (compare(budget, spend) >= 0) continue;
    throw new AdcpError('BUDGET_TOO_LOW', `The package has already spent ${formatMoney(spend)}.`, {
      field: `${edit.packages?.find(({ packageId }) => packageId === id)?.field}.budget`,
    });
  }
}
