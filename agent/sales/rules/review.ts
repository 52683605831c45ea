import type { Agent } from '../../agent.ts';
import { budgetTrend, isFinished, rateOf, totalBudget } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { compare, formatMoney, money } from '../../model/money.ts';
import { committedOf } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import type { Change } from '../buys/change.ts';
import { fieldsAsked } from '../buys/fields-asked.ts';
import { isFlatRate } from '../buys/goal.ts';
import { findProduct } from '../catalogue/lookup.ts';
import { plain } from '../catalogue/offer.ts';
import { digestOf } from '../creatives/ad-creative.ts';
import { proposesOwnTerms } from './measurement.ts';
import { continuing } from './spend.ts';

const lengthOf = ({ startTime, endTime }: Package): number => Date.parse(endTime) - Date.parse(startTime);

/** A flat rate costs the same however long it runs, so more time is more inventory, as a raise is. */
const runsLonger = ([before, after]: [Package, Package]): boolean =>
  isFlatRate(before) && lengthOf(after) > lengthOf(before);

/** What was left of its budget had lapsed. */
const isRevived = ([before, after]: [Package, Package], now: string): boolean =>
  before.endTime <= now && after.endTime > now;

/** The packages that take more of their product than was sold. */
const raised = (was: MediaBuy, is: MediaBuy, now: string): Package[] =>
  continuing(was, is)
    .filter((pair) => {
      const [before, after] = pair;
      const moreUnits =
        compare(rateOf(after), rateOf(before)) < 0 ||
        (after.impressions ?? Infinity) > (before.impressions ?? Infinity);
      return (
        compare(after.budget, before.budget) > 0 || moreUnits || runsLonger(pair) || isRevived(pair, now)
      );
    })
    .map(([, after]) => after);

/** Whether a change adds to what the buy commits, and does not only move it about. */
export const commitsMore = (was: MediaBuy, is: MediaBuy, now: string): boolean =>
  !isFinished(is) &&
  (is.packages.length > was.packages.length ||
    budgetTrend(was, is) > 0 ||
    continuing(was, is).some((pair) => runsLonger(pair) || isRevived(pair, now)) ||
    // What a package that has ended gives up had lapsed already.
    budgetTrend(withoutEnded(was, now), withoutEnded(is, now)) > 0);

const withoutEnded = (buy: MediaBuy, now: string): MediaBuy => ({
  ...buy,
  packages: buy.packages.filter(({ endTime }) => endTime > now),
});

/** Whether it needs an account in good standing. */
export const buysMore = ({ edit, at }: Change, was: MediaBuy, is: MediaBuy): boolean =>
  commitsMore(was, is, at) ||
  [...fieldsAsked(edit)].some(([field, value]) => field.endsWith('paused') && value === false);

/** All that a person judges a change against. A pause or a creative is no part of it. */
export const digestOfTerms = ({ startTime, endTime, packages }: MediaBuy): string =>
  digestOf(
    plain([
      [startTime, endTime],
      packages.map((pkg) => [
        pkg.id,
        pkg.budget,
        rateOf(pkg),
        pkg.impressions,
        pkg.startTime,
        pkg.endTime,
        pkg.targeting,
        Boolean(pkg.cancellation),
      ]),
    ]),
  );

/** Why a package could not be sold today as it was then. */
export async function saleProblem(agent: Agent, buy: MediaBuy, pkg: Package): Promise<string | undefined> {
  const { product_id: id, name } = pkg.product.offer;
  const advertiser = { id: buy.advertiserId, name: buy.advertiserId, sandbox: false };
  const offer = (await findProduct(agent, { advertiser, sandbox: false }, id))?.offer;
  const option = offer?.pricing_options.find(
    ({ pricing_option_id }) => pricing_option_id === pkg.pricing.pricing_option_id,
  );
  if (
    !option ||
    Date.parse(offer?.expires_at ?? '') <= Date.now() ||
    option.currency !== buy.currency ||
    option.pricing_model !== pkg.pricing.pricing_model
  )
    return `${name} is no longer on sale at this price.`;
  const price = money(option.fixed_price ?? option.floor_price ?? 0, option.currency);
  return compare(price, rateOf(pkg)) > 0
    ? `${name} now costs ${formatMoney(price)}, and this package pays ${formatMoney(rateOf(pkg))}.`
    : undefined;
}

/** An approval holds only for the buy as the person saw it. */
const isApproved = ({ approvedTotal, approvedOn }: Change, was: MediaBuy, is: MediaBuy): boolean =>
  approvedTotal !== undefined &&
  compare(totalBudget(is), approvedTotal) <= 0 &&
  (approvedOn ?? digestOfTerms(was)) === digestOfTerms(was);

/** A way round what staff stopped: a later end than they set, or the same product again beside one that they paused. */
function reasonToAskWhoStopped(was: MediaBuy, is: MediaBuy): string | undefined {
  const [cut] =
    continuing(was, is).find(
      ([before, after]) => before.endSetBySeller === before.endTime && after.endTime > before.endTime,
    ) ?? [];
  if (cut) return `Staff cut ${cut.product.offer.name} short on the ad server, and this extends it.`;
  const added = is.packages.slice(was.packages.length).map(({ product }) => product.offer.product_id);
  const stopped = was.packages.find(
    (pkg) =>
      (pkg.heldBySeller || pkg.endSetBySeller === pkg.endTime) &&
      added.includes(pkg.product.offer.product_id),
  );
  return stopped && `Staff stopped a package of ${stopped.product.offer.name}, and this adds another.`;
}

/** Why a person must approve this first, if one must. */
export async function reasonForReview(
  agent: Agent,
  change: Change,
  was: MediaBuy,
  is: MediaBuy,
  standing: Standing,
): Promise<string | undefined> {
  if (change.by === 'seller' || isFinished(is) || isApproved(change, was, is)) return undefined;
  const { limits, approvals } = agent.config;
  // A sandbox binds nobody.
  if (!is.sandbox) {
    if (is.packages.slice(was.packages.length).some(proposesOwnTerms))
      return 'The buyer proposes measurement terms that the product does not state.';
    const stopped = reasonToAskWhoStopped(was, is);
    if (stopped) return stopped;
    for (const pkg of raised(was, is, change.at)) {
      const problem = await saleProblem(agent, is, pkg);
      if (problem) return problem;
    }
  }
  if (!commitsMore(was, is, change.at)) return undefined;
  const total = committedOf(is, standing, change.at);
  const threshold = limits.find(({ currency }) => currency === is.currency)?.reviewAbove;
  if (threshold !== undefined && compare(total, money(threshold, is.currency)) > 0)
    return `${formatMoney(total)} is over the review threshold of ${threshold} ${is.currency}.`;
  return approvals.mediaBuys === 'Manual' ? 'Media buys are approved by hand.' : undefined;
}
