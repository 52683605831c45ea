import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { compare, formatMoney, larger, money, subtract, sum, toNumber } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { selectBusinessOf } from '../../store/avails.ts';
import type { Database } from '../../store/database.ts';
import { selectDeliveryOfBuys } from '../../store/delivery.ts';
import { wholeUntil } from '../books/lag.ts';
import { ledgerOf } from '../books/ledger.ts';
import { committedOf } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import { endOf } from '../books/terms.ts';
import { CHANGE_JOB } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { dealsIn, outcomesOf, outcomesWith } from './deals.ts';
import type { Sale } from './deals.ts';

export function creditLimitOf(advertiser: Advertiser | undefined, currency: string): Money | undefined {
  const limit = advertiser?.creditLimits?.find((one) => one.currency === currency);
  return limit && money(limit.amount, currency);
}

/** Figures count only for a buy of which something has stopped. */
async function standingsOf(
  agent: Agent,
  db: Database,
  buys: MediaBuy[],
  now: string,
): Promise<Map<string, Standing>> {
  const stopped = buys.filter((buy) => buy.packages.some((pkg) => endOf(buy, pkg) <= now));
  const stored = await selectDeliveryOfBuys(
    db,
    stopped.map(({ id }) => id),
  );
  return new Map(
    stopped.map((buy) => {
      const { rows = [], readAt } = stored.get(buy.id) ?? {};
      // A dry run serves nothing, so there are no figures to wait for.
      if (buy.dryRun) return [buy.id, { rows: [], asOf: now }];
      const asOf = readAt && wholeUntil(agent, buy, readAt).toISOString();
      return [buy.id, { ...ledgerOf(agent, buy, rows, readAt), asOf }];
    }),
  );
}

/** The refusal of a sale that commits more than before, and more than the limit leaves. */
export async function judgeCredit(
  agent: Agent,
  db: Database,
  sale: Sale,
  limit: Money,
): Promise<AdcpError | undefined> {
  const { was, is, change } = sale;
  const now = new Date().toISOString();
  const deals = dealsIn(agent, await selectBusinessOf<Change>(db, CHANGE_JOB, is), change);
  const standings = await standingsOf(
    agent,
    db,
    deals.map(({ buy }) => buy),
    now,
  );
  const most = (outcomes: MediaBuy[]): Money =>
    outcomes.map((buy) => committedOf(buy, standings.get(buy.id) ?? { rows: [] }, now)).reduce(larger);
  const raise = subtract(most([is]), most([was]));
  const nothing = money(0, limit.currency);
  if (compare(raise, nothing) <= 0) return undefined;
  const others = deals.filter(({ buy }) => buy.id !== is.id).map(outcomesOf);
  const total = sum([...others, outcomesWith(sale, deals)].map(most), limit.currency);
  if (compare(total, limit) <= 0) return undefined;
  const left = larger(nothing, subtract(limit, subtract(total, raise)));
  return new AdcpError(
    'BUDGET_EXCEEDED',
    `This commits ${formatMoney(raise)} more, and ${formatMoney(left)} is left of the advertiser's credit limit of ${formatMoney(limit)}.`,
    {
      field: change && 'packages',
      suggestion: 'Lower the budget, reduce another buy, or ask the seller for more credit.',
      details: { credit_limit: toNumber(limit), available_credit: toNumber(left), currency: limit.currency },
    },
  );
}
