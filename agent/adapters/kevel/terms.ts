import type { KevelProduct } from '../../../crds/adapters/kevel.ts';
import type { AdPackage, Duration } from '../../model/ad-server/records.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { toNumber } from '../../model/money.ts';
import { invalid, unsupported } from '../refusals.ts';

export type KevelPackage = AdPackage<KevelProduct>;

export const GOAL_TYPE = { impressions: 1, percentage: 2, clicks: 3 };
export const REVENUE_CAP = 4;
const RATE_TYPE: Partial<Record<string, number>> = { flat_rate: 1, cpm: 2, cpc: 3 };
const FREQUENCY_UNIT = { hours: 1, days: 2, minutes: 3 };
const LARGEST_INTEGER = 2 ** 31 - 1;
const CAP_FIELD = 'targeting_overlay.frequency_cap';

function goalOf(pkg: KevelPackage): { GoalType: number; Impressions: number } {
  const { goal = 0, pacing } = pkg;
  if (pkg.pricingModel === 'flat_rate')
    return { GoalType: GOAL_TYPE.percentage, Impressions: pkg.settings.sharePercent ?? 100 };
  if (pacing === 'front_loaded') throw unsupported('pacing', 'Kevel paces even or asap, not front_loaded.');
  if (goal < 1 || goal > LARGEST_INTEGER || toNumber(pkg.budget) > LARGEST_INTEGER)
    throw invalid(
      'budget',
      `Kevel takes goals and budgets from 1 to ${LARGEST_INTEGER}, and this goal is ${goal}.`,
    );
  // Kevel spreads every other goal evenly. This one takes all that it can get, until the cap stops it.
  if (pacing === 'asap') return { GoalType: GOAL_TYPE.percentage, Impressions: 100 };
  return {
    GoalType: pkg.pricingModel === 'cpc' ? GOAL_TYPE.clicks : GOAL_TYPE.impressions,
    Impressions: goal,
  };
}

/** Dates, price, goal and budget, as a flight holds them. */
export function termsOf(pkg: KevelPackage): Record<string, unknown> {
  const RateType = RATE_TYPE[pkg.pricingModel];
  if (!RateType) throw unsupported('pricing_option_id', `Kevel cannot price by ${pkg.pricingModel}.`);
  const budget = toNumber(pkg.budget);
  return {
    StartDateISO: new Date(pkg.startTime).toISOString(),
    EndDateISO: new Date(pkg.endTime).toISOString(),
    RateType,
    Price: toNumber(pkg.rate),
    ...goalOf(pkg),
    ...(pkg.pricingModel !== 'flat_rate' && {
      CapType: REVENUE_CAP,
      LifetimeCapAmount: Math.ceil(budget),
      LifetimeCapAmountDecimal: budget,
    }),
  };
}

function windowOf({ interval, unit }: Duration, pkg: KevelPackage): Record<string, number> {
  if (unit === 'campaign') {
    const days = Math.ceil((Date.parse(pkg.endTime) - Date.parse(pkg.startTime)) / DAY_MS);
    return { FreqCapDuration: days, FreqCapType: FREQUENCY_UNIT.days };
  }
  if (unit !== 'seconds') return { FreqCapDuration: interval, FreqCapType: FREQUENCY_UNIT[unit] };
  if (interval % 60 !== 0) throw unsupported(CAP_FIELD, 'Kevel caps frequency in whole minutes.');
  return { FreqCapDuration: interval / 60, FreqCapType: FREQUENCY_UNIT.minutes };
}

export function frequencyCapOf(pkg: KevelPackage): Record<string, unknown> {
  const { suppress, max_impressions: most, per = 'devices', window } = pkg.targeting.frequency_cap ?? {};
  if (suppress && most)
    throw unsupported(
      CAP_FIELD,
      'Kevel holds one frequency cap: send suppress or max_impressions, not both.',
    );
  if (!['individuals', 'devices', 'cookies'].includes(per))
    throw unsupported(`${CAP_FIELD}.per`, `Kevel caps frequency by user, not by ${per}.`);
  if (most && !window) throw invalid(`${CAP_FIELD}.window`, 'max_impressions needs a window.');
  const period = suppress ?? (most ? window : undefined);
  if (!period) return { IsFreqCap: false, FreqCap: null, FreqCapDuration: null, FreqCapType: null };
  return { IsFreqCap: true, FreqCap: most ?? 1, ...windowOf(period, pkg) };
}
