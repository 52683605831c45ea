import type { AgentConfig } from '../../../../crds/agent-config.ts';
import { AdcpError, unsupported } from '../../../errors.ts';
import { flightDays } from '../../calendar.ts';
import { compare, formatMoney, money, scale, toMicros, unitsFor } from '../../money.ts';
import { rateOf } from '../media-buy.ts';
import type { Package } from '../media-buy.ts';

const LARGEST_AMOUNT = 1e12;

export function assertAmount(amount: number | undefined, field: string): void {
  if (amount !== undefined && amount > LARGEST_AMOUNT)
    throw new AdcpError('INVALID_REQUEST', `${field} is over the limit of ${LARGEST_AMOUNT}.`, { field });
}

const perThousand = ({ pricing }: Package): boolean =>
  pricing.pricing_model === 'cpm' || pricing.pricing_model === 'vcpm';

const affordable = (pkg: Package): number => unitsFor(pkg.budget, rateOf(pkg), perThousand(pkg) ? 1000 : 1);

/** The units that the ad server is to deliver. */
export function goalOf(pkg: Package): number | undefined {
  if (pkg.pricing.pricing_model === 'flat_rate') return undefined;
  const wanted = pkg.impressions === undefined ? Infinity : Math.floor(pkg.impressions);
  return toMicros(rateOf(pkg)) === 0n ? pkg.impressions : Math.min(wanted, affordable(pkg));
}

export function checkBid({ bid, pricing }: Package, prefix: string): void {
  if (!bid) return;
  const field = `${prefix}bid_price`;
  const floor = money(pricing.floor_price ?? 0, bid.currency);
  if (toMicros(bid) === 0n)
    throw new AdcpError(
      'INVALID_REQUEST',
      `${pricing.pricing_option_id} is an auction, and needs a bid_price above zero.`,
      { field },
    );
  if (compare(bid, floor) < 0)
    throw new AdcpError(
      'INVALID_REQUEST',
      `The bid of ${formatMoney(bid)} is under the floor of ${formatMoney(floor)}.`,
      { field },
    );
}

export function checkBudget({ limits }: AgentConfig, pkg: Package, prefix: string): void {
  const { budget, pricing } = pkg;
  const field = `${prefix}budget`;
  const tooLow = (why: string, details?: Record<string, unknown>): AdcpError =>
    new AdcpError('BUDGET_TOO_LOW', `The budget of ${formatMoney(budget)} ${why}.`, { field, details });
  const flat = pricing.pricing_model === 'flat_rate';
  const minimum = Math.max(
    limits.find(({ currency }) => currency === budget.currency)?.minPackageBudget ?? 0,
    pricing.min_spend_per_package ?? 0,
    flat ? Number(rateOf(pkg).amount) : 0,
  );
  if (compare(budget, money(minimum, budget.currency)) < 0)
    throw tooLow(`is under the minimum of ${minimum} ${budget.currency}`, {
      minimum_budget: minimum,
      currency: budget.currency,
    });
  if (pkg.impressions !== undefined && !perThousand(pkg))
    throw unsupported(`${prefix}impressions`, `cannot be set under ${pricing.pricing_model} pricing`);
  if (flat) return;
  const goal = goalOf(pkg) ?? 0;
  if (goal === 0) throw tooLow(`buys nothing at ${formatMoney(rateOf(pkg))}`);
  const { min_points: minimumPoints = 0 } = (pricing.parameters ?? {}) as { min_points?: number };
  if (goal < minimumPoints) throw tooLow(`buys ${goal} points, under the minimum of ${minimumPoints}`);
  if (Math.floor(pkg.impressions ?? 0) > goal)
    throw tooLow(`pays for ${goal} impressions, not ${pkg.impressions}`);
}

export function checkDailySpend(
  { limits, timeZone }: AgentConfig,
  { budget, startTime, endTime }: Package,
  prefix: string,
): void {
  const limit = limits.find(({ currency }) => currency === budget.currency)?.maxDailySpend;
  if (limit === undefined || compare(budget, money(limit, budget.currency)) <= 0) return;
  const days = flightDays(startTime, endTime, timeZone);
  if (compare(budget, scale(money(limit, budget.currency), days)) <= 0) return;
  throw new AdcpError(
    'BUDGET_EXCEEDED',
    `${formatMoney(budget)} over ${days} day(s) is more than the daily limit of ${limit} ${budget.currency}.`,
    {
      field: `${prefix}budget`,
      suggestion: 'Lower the budget or lengthen the flight.',
    },
  );
}
