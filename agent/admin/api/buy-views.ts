import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { DeliveryRow } from '../../model/ad-server/records.ts';
import { rateOf, totalBudget } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { addDays } from '../../model/calendar.ts';
import { money, toNumber } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { addUp } from '../../sales/books/figures.ts';
import type { Figures } from '../../sales/books/figures.ts';
import { goalOf } from '../../sales/buys/goal.ts';
import { packageView } from '../../sales/buys/views/package.ts';
import { selectStoredSpend } from '../../store/overview.ts';
import type { DayTotal } from '../../store/overview.ts';
import { advertiserNamer } from '../advertisers.ts';

/** Both are shares of the budget: what was spent, and what an even pace would have spent by then. */
export interface Pace {
  done: number;
  due: number;
}

/** Fields are picked one by one, because a buy also holds the buyer's webhook credentials. */
export interface BuySummary extends Pick<
  MediaBuy,
  'id' | 'advertiserId' | 'sandbox' | 'status' | 'paused' | 'startTime' | 'endTime'
> {
  advertiserName: string;
  brand: string;
  products: string[];
  budget: Money;
  /** Left out until delivery has been read. */
  spend?: Money;
  pace?: Pace;
}

export interface PackageDetail extends Pick<Package, 'id' | 'budget' | 'startTime' | 'endTime' | 'pacing'> {
  productId: string;
  productName: string;
  state: 'live' | 'paused' | 'canceled';
  /** Staff paused it on the ad server. Resuming the buy lifts that. */
  heldBySeller?: boolean;
  adServerId?: string;
  pricingModel: string;
  rate: Money;
  /** In the units that the price pays for. */
  goal?: number;
  formats: FormatSpec[];
  targeting?: unknown;
  delivered: Figures;
  pace?: Pace;
  creatives: { id: string; adServerId?: string; refusal?: string }[];
}

/** Nothing more falls due once a buy or a package is canceled. */
function paceOf(buy: MediaBuy, packages: Package[], spend: Money, asOf: number): Pace | undefined {
  let [budget, due] = [0, 0];
  for (const pkg of packages) {
    const [start, end] = [Date.parse(pkg.startTime), Date.parse(pkg.endTime)];
    const cost = toNumber(pkg.pricing.pricing_model === 'flat_rate' ? rateOf(pkg) : pkg.budget);
    const canceled = pkg.cancellation ?? buy.cancellation;
    const at = Math.min(asOf, canceled ? Date.parse(canceled.canceled_at) : Infinity);
    const fallenDue = cost * Math.min(1, Math.max(0, (at - start) / (end - start)));
    due += fallenDue;
    // Beside other packages, what a canceled one had left is no longer part of the budget.
    budget += pkg.cancellation && packages.length > 1 ? fallenDue : cost;
  }
  return budget > 0 ? { done: toNumber(spend) / budget, due: due / budget } : undefined;
}

export function summaryOf(
  buy: MediaBuy,
  advertiserName: string,
  spent?: { spend: Money; at: number },
): BuySummary {
  const { id, advertiserId, sandbox, status, paused, startTime, endTime } = buy;
  return {
    id,
    advertiserId,
    advertiserName,
    sandbox,
    status,
    paused,
    startTime,
    endTime,
    brand: buy.brand.domain,
    products: [...new Set(buy.packages.map(({ product }) => product.offer.name))],
    budget: totalBudget(buy),
    spend: spent?.spend,
    pace: spent && paceOf(buy, buy.packages, spent.spend, spent.at),
  };
}

/** From stored delivery alone, so that a list never calls the ad server. */
export async function summariesOf(agent: Agent, buys: MediaBuy[]): Promise<BuySummary[]> {
  const live = buys.filter(({ sandbox }) => !sandbox).map(({ id }) => id);
  const [nameOf, stored] = await Promise.all([
    advertiserNamer(agent, buys),
    selectStoredSpend(agent.db, live),
  ]);
  return buys.map((buy) => {
    const spent = stored.get(buy.id);
    const figures = spent && { spend: money(spent.amount, buy.currency), at: spent.readAt.getTime() };
    return summaryOf(buy, nameOf(buy.advertiserId), figures);
  });
}

export function packageDetailOf(buy: MediaBuy, pkg: Package, rows: DeliveryRow[], at: number): PackageDetail {
  const { id, budget, startTime, endTime, pacing, formats } = pkg;
  const delivered = addUp(
    rows.filter(({ packageId }) => packageId === id),
    buy.currency,
  );
  return {
    id,
    budget,
    startTime,
    endTime,
    pacing,
    formats,
    delivered,
    productId: pkg.product.offer.product_id,
    productName: pkg.product.offer.name,
    state: pkg.cancellation ? 'canceled' : pkg.paused ? 'paused' : 'live',
    heldBySeller: pkg.heldBySeller,
    adServerId: buy.adServer.packages[id],
    pricingModel: pkg.pricing.pricing_model,
    rate: rateOf(pkg),
    goal: goalOf(pkg),
    targeting: packageView(pkg).targeting_overlay,
    pace: paceOf(buy, [pkg], delivered.spend, at),
    creatives: pkg.assignments.map(({ creativeId, refusal }) => ({
      id: creativeId,
      adServerId: pkg.placed.find((placed) => placed.id === creativeId)?.adServerId,
      refusal: refusal?.reason,
    })),
  };
}

/** One total for every day of a range, with zeros where nothing was delivered. */
export function dailyTotals(rows: DayTotal[], currency: string, from: string, to: string): DayTotal[] {
  const byDay = Map.groupBy(rows, ({ day }) => day);
  const totals: DayTotal[] = [];
  for (let day = from; day <= to; day = addDays(day, 1)) {
    const { spend, impressions } = addUp(byDay.get(day) ?? [], currency);
    totals.push({ day, spend, impressions });
  }
  return totals;
}
