import type { LineItemType } from '../../../crds/adapters/google-ad-manager.ts';
import type { PricingModel } from '../../../crds/tenant/product.ts';
import { flightDays } from '../../model/calendar.ts';
import { allocate, fromMicros, scale, toMicros } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { refusal } from './failures.ts';
import type { Goal, GoogleMoney, LineItem, Package } from './resources.ts';

export interface Counts {
  impressions: number;
  clicks: number;
  viewableImpressions: number;
  completedViews: number;
}

interface Model {
  costType: string;
  unitType: string;
  /** What is paid for, and how many of them the rate buys. None for a flat rate. */
  billed?: { count: keyof Counts; per: number };
  /** The types that can stop at the budget, the default first. */
  reserved: [LineItemType, ...LineItemType[]];
  remnant: LineItemType[];
}

export const MODELS: Partial<Record<PricingModel, Model>> = {
  cpm: {
    costType: 'CPM',
    unitType: 'IMPRESSIONS',
    billed: { count: 'impressions', per: 1000 },
    reserved: ['STANDARD', 'SPONSORSHIP'],
    remnant: ['PRICE_PRIORITY', 'BULK'],
  },
  vcpm: {
    costType: 'VCPM',
    unitType: 'VIEWABLE_IMPRESSIONS',
    billed: { count: 'viewableImpressions', per: 1000 },
    reserved: ['STANDARD'],
    remnant: [],
  },
  cpc: {
    costType: 'CPC',
    unitType: 'CLICKS',
    billed: { count: 'clicks', per: 1 },
    reserved: ['STANDARD'],
    remnant: ['PRICE_PRIORITY', 'BULK'],
  },
  cpcv: {
    costType: 'CPCV',
    unitType: 'COMPLETED_VIEWS',
    billed: { count: 'completedViews', per: 1 },
    reserved: ['STANDARD'],
    remnant: [],
  },
  flat_rate: { costType: 'CPD', unitType: 'IMPRESSIONS', reserved: ['SPONSORSHIP'], remnant: ['NETWORK'] },
};

export function modelOf({ pricingModel }: Package): Model {
  const model = MODELS[pricingModel];
  if (model) return model;
  throw refusal('UNSUPPORTED_FEATURE', `Ad Manager cannot bill by ${pricingModel}.`, 'pricing_option_id');
}

export function toGoogleMoney(value: Money): GoogleMoney {
  const micros = toMicros(value);
  return {
    currencyCode: value.currency,
    units: String(micros / 1_000_000n),
    nanos: Number(micros % 1_000_000n) * 1000,
  };
}

export const fromGoogleMoney = ({ currencyCode, units = '0', nanos = 0 }: GoogleMoney): Money =>
  fromMicros(BigInt(units) * 1_000_000n + BigInt(Math.round(nanos / 1000)), currencyCode);

export function lineItemTypeOf(pkg: Package): LineItemType {
  const { reserved, remnant } = modelOf(pkg);
  const wanted = pkg.settings.lineItemType;
  if (pkg.guaranteed) return wanted && reserved.includes(wanted) ? wanted : reserved[0];
  // A house line item never stops, which is safe only when it costs nothing.
  if (wanted === 'HOUSE' && pkg.pricingModel === 'cpm' && toMicros(pkg.rate) === 0n) return wanted;
  return wanted && [...remnant, ...reserved].includes(wanted) ? wanted : (remnant[0] ?? reserved[0]);
}

export const isPercentageType = (type: string): boolean => ['SPONSORSHIP', 'NETWORK', 'HOUSE'].includes(type);

/** The goal that stops the line item when the budget is spent. */
export function lifetimeGoalOf(pkg: Package): Goal {
  if (!pkg.goal) throw refusal('BUDGET_TOO_LOW', 'The budget buys nothing at this price.', 'budget');
  return { goalType: 'LIFETIME', unitType: modelOf(pkg).unitType, units: String(pkg.goal) };
}

export function goalsOf(pkg: Package, type: string): Pick<LineItem, 'goal' | 'secondaryGoals'> {
  if (!isPercentageType(type)) return { goal: lifetimeGoalOf(pkg) };
  const goal = { goalType: 'DAILY', unitType: 'IMPRESSIONS', units: String(pkg.settings.shareOfVoice) };
  return type === 'SPONSORSHIP' && modelOf(pkg).billed
    ? { goal, secondaryGoals: [lifetimeGoalOf(pkg)] }
    : { goal };
}

/** The units at which a line item stops, when there is such a number. */
export function lifetimeUnitsOf({ goal, secondaryGoals = [] }: LineItem): number | undefined {
  const limit = [goal, ...secondaryGoals].find((each) => each?.goalType === 'LIFETIME');
  return limit && Number(limit.units ?? 0);
}

/** A flat rate becomes a price for each of the network's days, rounded down so as never to bill more. */
export function rateOf(pkg: Package, startTime: string, endTime: string, timeZone: string): Money {
  if (modelOf(pkg).billed) return pkg.rate;
  const days = Array.from({ length: flightDays(startTime, endTime, timeZone) }, () => 1);
  return allocate(pkg.rate, days).at(-1) ?? pkg.rate;
}

/** What was delivered, at the package's price. `days` counts for a flat rate. */
export function costOf(pkg: Package, counts: Counts, days: number, timeZone: string): Money {
  const { billed } = modelOf(pkg);
  if (billed) return scale(pkg.rate, counts[billed.count], billed.per);
  return scale(rateOf(pkg, pkg.startTime, pkg.endTime, timeZone), days);
}
