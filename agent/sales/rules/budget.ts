import type { AgentConfig } from '../../../crds/agent-config.ts';
import { rateOf } from '../../model/buy.ts';
import type { Package } from '../../model/buy.ts';
import { flightDays } from '../../model/calendar.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { compare, formatMoney, money, scale, toMicros } from '../../model/money.ts';
import { goalOf, perThousand } from '../buys/goal.ts';

const LARGEST_AMOUNT = 1e12;

export function assertAmount(amount: number | undefined, field: string): void {
  if (amount !== undefined && amount > LARGEST_AMOUNT)
    throw new AdcpError('INVALID_REQUEST', `${field} is over the limit of ${LARGEST_AMOUNT}.`, { field });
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
