import { money, toAdCreative, UNRECORDED_ID } from '../../agent/import.ts';
import type { Package, PricingOption, Product } from '../../agent/import.ts';
import { PRICING_MODELS } from '../../crds/tenant/product.ts';
import { toCreative } from './creative.ts';
import { pricingIdOf } from './names.ts';
import type { Plan } from './plan.ts';
import { convertSettings } from './product-settings.ts';
import { isSet } from './report.ts';
import type { BuyRows, PackageTerms, Row } from './rows.ts';
import { pausesOf, wasRetargeted } from './updates.ts';

/** Why a buy cannot be carried over. */
export class Unmovable extends Error {}

export type Warn = (message: string) => void;

/** Prebid ends a package's id with its place in the request, counted from 1. */
export const positionOf = ({ package_id }: Row<'media_packages'>): number =>
  Number(/_(\d+)$/.exec(package_id)?.[1] ?? 0);

/** What the buyer first asked for. Until a budget is changed, it is stored nowhere else. */
function requestedTerms({ buy }: BuyRows, row: Row<'media_packages'>): PackageTerms {
  const requested = buy.raw_request?.packages ?? [];
  const productId = row.package_config?.product_id;
  const candidates = requested.filter(({ product_id }) => !productId || product_id === productId);
  return (
    requested.find(({ package_id }) => package_id === row.package_id) ??
    candidates.find((terms) => terms === requested[positionOf(row) - 1]) ??
    (candidates.length === 1 ? candidates[0] : undefined) ??
    {}
  );
}

function productOf(plan: Plan, productId: string): Product {
  return (
    plan.sold.get(productId) ?? {
      offer: {
        product_id: productId,
        name: productId,
        description: productId,
        delivery_type: 'guaranteed',
        pricing_options: [],
      },
      formats: plan.adapter.capabilities.formatKinds.map((kind) => ({ kind })),
      adServer: convertSettings(plan.kind, {}).adServer,
    }
  );
}

/** The price that it was sold at, whatever the product costs now. */
function pricingOf({ package_id, package_config }: Row<'media_packages'>, currency: string): PricingOption {
  const { pricing_model = 'cpm', rate, is_fixed: isFixed = true } = package_config?.pricing_info ?? {};
  const model = PRICING_MODELS.find((known) => known === pricing_model.toLowerCase());
  if (!model || (isFixed && rate === undefined))
    throw new Unmovable(`the price of package ${package_id} is not recorded`);
  return {
    pricing_option_id: pricingIdOf(model, currency, isFixed),
    pricing_model: model,
    currency,
    ...(isFixed ? { fixed_price: rate } : { floor_price: rate }),
  };
}

function creativesOf(
  rows: BuyRows,
  packageId: string,
  product: Product,
  plan: Plan,
): Pick<Package, 'assignments' | 'placed'> {
  const ours = rows.assignments.filter(({ package_id }) => package_id === packageId);
  const distinct = [...new Map(ours.map((assignment) => [assignment.creative_id, assignment])).values()];
  // Prebid gives 100 to each when the buyer gave no weights, and weights would change how the ad server rotates.
  const isWeighted = distinct.some(({ weight = 100 }) => weight !== 100);
  const assignments = distinct.map(({ creative_id: creativeId, weight, created_at: assignedAt }) => {
    return { creativeId, assignedAt, weight: isWeighted ? weight : undefined };
  });
  const placed = assignments.flatMap(({ creativeId, weight }) => {
    const row = rows.creatives.find(({ creative_id }) => creative_id === creativeId);
    const creative = row && toCreative(row);
    // Despite its name, this holds the creative's own id. It says only that Prebid uploaded it.
    const isUploaded = plan.kind === 'mock' || row?.data?.platform_creative_id !== undefined;
    if (creative?.status !== 'approved' || !isUploaded || weight === 0) return [];
    const adServerId = plan.kind === 'mock' ? creativeId : UNRECORDED_ID;
    return { ...toAdCreative(creative, product.formats), adServerId, weight };
  });
  return { assignments, placed };
}

/** What the ad server was given. A buyer who sends the rest again then makes a change, which arrives. */
function targetingOf(
  rows: BuyRows,
  row: Row<'media_packages'>,
  { kind }: Plan,
  warn: Warn,
): Package['targeting'] {
  const booked = requestedTerms(rows, row).targeting_overlay;
  const latest = row.package_config?.targeting_overlay ?? booked ?? {};
  const unsent = (what: string): void =>
    warn(`Prebid never sent the ad server the ${what} of package ${row.package_id}, so it is left out`);
  if (kind === 'broadstreet') {
    if (isSet(latest)) unsent('targeting');
    return {};
  }
  if (kind === 'mock' || !wasRetargeted(rows, row.package_id)) return latest;
  unsent('new targeting');
  return booked ?? {};
}

export function toPackage(
  rows: BuyRows,
  row: Row<'media_packages'>,
  buy: { currency: string; startTime: string; endTime: string },
  plan: Plan,
  warn: Warn,
): Package {
  const requested = requestedTerms(rows, row);
  const terms = { ...requested, ...row.package_config };
  // Only package_config follows a change. The buy's own total goes stale, so it comes last.
  const total = rows.packages.length === 1 ? rows.buy.budget : undefined;
  const budget = row.package_config?.budget ?? row.budget ?? requested.budget ?? total;
  if (budget === undefined) throw new Unmovable(`the budget of package ${row.package_id} is not recorded`);
  const pricing = pricingOf(row, buy.currency);
  const bid = row.bid_price ?? terms.pricing_info?.bid_price ?? terms.bid_price ?? pricing.floor_price;
  if (pricing.fixed_price === undefined && bid === undefined)
    throw new Unmovable(`the bid of package ${row.package_id} is not recorded`);
  const product = productOf(plan, terms.product_id ?? 'unknown');
  // Prebid sends these two no pacing, and one that they lack would make every change fail.
  const pacings = ['kevel', 'broadstreet'].includes(plan.kind) ? [] : (['asap', 'front_loaded'] as const);
  return {
    id: row.package_id,
    product: { ...product, offer: { ...product.offer, pricing_options: [pricing] } },
    pricing,
    budget: money(budget, buy.currency),
    bid: pricing.fixed_price === undefined ? money(bid ?? 0, buy.currency) : undefined,
    pacing: pacings.find((known) => known === (row.pacing ?? terms.pacing)) ?? 'even',
    // Prebid books every package for the buy's whole flight.
    startTime: buy.startTime,
    endTime: buy.endTime,
    paused: pausesOf(rows).packageIds.has(row.package_id),
    selection: {},
    formats: product.formats,
    targeting: targetingOf(rows, row, plan, warn),
    terms: {},
    ...creativesOf(rows, row.package_id, product, plan),
  };
}
