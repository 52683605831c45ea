import { useAdServerFor } from '../../ad-server.ts';
import type { Agent } from '../../agent.ts';
import type { AdServer, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdPackage, BookedBuy } from '../../model/ad-server/records.ts';
import { rateOf, SIMULATOR, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { pick } from '../../model/json.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { basisOf, goalOf, isFlatRate } from './goal.ts';
import { normaliseTargeting } from './targeting.ts';

/** Whether the simulator stands in for the tenant's adapter, because the ad server has never seen this buy. */
export function isSimulated({ adapter, config }: Agent, buy: MediaBuy): boolean {
  return (
    buy.sandbox ||
    (buy.adapter === SIMULATOR && adapter.name !== SIMULATOR) ||
    (buy.dryRun === true && !config.adapter.dryRun)
  );
}

/** Whether the tenant's ad server holds this buy now, so that it can be asked about it. */
export const isOnAdServer = (agent: Agent, buy: MediaBuy): boolean =>
  !buy.sandbox && !buy.dryRun && buy.adapter === agent.adapter.name;

/** Refuses a change that would be reported and never arrive. */
export function assertReachable(agent: Agent, buy: MediaBuy): void {
  if (isSimulated(agent, buy)) return;
  if (buy.adapter !== agent.adapter.name)
    throw new AdcpError(
      'CONFIGURATION_ERROR',
      `The media buy is on ${buy.adapter}, to which the seller is no longer connected.`,
    );
  if (agent.config.adapter.dryRun && !buy.dryRun)
    throw new AdcpError(
      'CONFIGURATION_ERROR',
      "The seller's adapter is in dry run, so this live media buy cannot be changed.",
    );
}

function settingsOf(agent: Agent, buy: MediaBuy, { product }: Package): unknown {
  if (isSimulated(agent, buy)) return {};
  const { data, error } = agent.adapter.productSchema.safeParse(product.adServer);
  // A package that was added while the tenant had another adapter has that one's settings. The simulator needs none.
  if (error && buy.adapter === SIMULATOR) return {};
  if (error)
    throw new AdcpError(
      'CONFIGURATION_ERROR',
      `The seller's ad-server settings for ${product.offer.product_id} are not valid.`,
    );
  return data;
}

function deliveredOf(pkg: Package): AdPackage['delivered'] {
  const basis = basisOf(pkg);
  return basis && { units: Math.floor(basis.units), spend: basis.spend };
}

export function toAdBuy(agent: Agent, buy: MediaBuy): BookedBuy {
  const canceled = buy.status === 'canceled' || buy.status === 'rejected';
  const toAdPackage = (pkg: Package): AdPackage => ({
    id: pkg.id,
    productId: pkg.product.offer.product_id,
    productName: pkg.product.offer.name,
    settings: settingsOf(agent, buy, pkg),
    guaranteed: pkg.product.offer.delivery_type === 'guaranteed',
    pricingModel: pkg.pricing.pricing_model,
    rate: rateOf(pkg),
    // A flat rate costs its price, however much more the buyer allowed.
    budget: isFlatRate(pkg) ? rateOf(pkg) : pkg.budget,
    goal: goalOf(pkg),
    delivered: deliveredOf(pkg),
    startTime: pkg.startTime,
    endTime: pkg.endTime,
    pacing: pkg.pacing,
    paused: buy.paused || pkg.paused,
    canceled: canceled || pkg.cancellation !== undefined,
    formats: pkg.formats,
    targeting: normaliseTargeting(pkg.targeting),
    creatives: pkg.placed,
    terms: pick(pkg.terms, agent.adapter.capabilities.packageTerms ?? []),
  });
  const { id, currency, startTime, endTime, paused } = buy;
  return {
    id,
    currency,
    startTime,
    endTime,
    paused,
    canceled,
    brandDomain: buy.brand.domain,
    poNumber: buy.terms.po_number as string | undefined,
    packages: buy.packages.map(toAdPackage),
    ids: buy.adServer,
  };
}

export type AdServerOfBuy = <T>(
  operation: keyof AdServer,
  work: (server: AdServer, call: AdvertiserCall) => Promise<T>,
) => Promise<T>;

/** The way to whichever ad server holds this buy, on behalf of its advertiser. */
export async function adServerOf(
  agent: Agent,
  buy: MediaBuy,
  options: Pick<AdvertiserCall, 'handedBack'> & { signal?: AbortSignal; advertiser?: Advertiser } = {},
): Promise<AdServerOfBuy> {
  const { id, name, adServerId } = (await findAdvertiser(agent, buy.advertiserId)) ??
    options.advertiser ?? { id: buy.advertiserId, name: buy.advertiserId, adServerId: undefined };
  const use = {
    ...options,
    advertiser: { id, name, adServerId },
    sandbox: isSimulated(agent, buy),
    timeZone: timeZoneOf(buy, agent.config.timeZone),
  };
  return (operation, work) => {
    options.signal?.throwIfAborted();
    return useAdServerFor(agent, operation, use, work);
  };
}
