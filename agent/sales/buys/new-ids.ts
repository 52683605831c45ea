import { randomUUID } from 'node:crypto';
import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { newId } from '../../model/ids.ts';
import { pick } from '../../model/json.ts';
import { buyClaim, packagePrefix, traceableBuyId, traceablePackageId } from '../../model/traceable-ids.ts';
import type { Owner } from '../../model/traceable-ids.ts';
import { digestOf } from '../creatives/ad-creative.ts';
import type { NewPackage } from './edit.ts';

type Request = Record<string, unknown>;

/** What a retry must repeat, for the order on the ad server to be the one that it asks for. */
const ORDERED = [
  'media_buy_id',
  'brand',
  'po_number',
  'start_time',
  'end_time',
  'paused',
  'packages',
  'new_packages',
  'proposal_id',
  'total_budget',
];

/** Whether what is booked now could be found again by its ids. Where it could not, they are plain and cost nothing. */
export const leavesTrace = ({ adServer, config }: Agent, { sandbox }: { sandbox: boolean }): boolean =>
  adServer.reconciler !== undefined && !sandbox && !config.adapter.dryRun;

const keyOf = ({ idempotency_key: key }: Request): string => (typeof key === 'string' ? key : randomUUID());

export const prefixFor = (request: Request): string =>
  packagePrefix(keyOf(request), digestOf(pick(request, ORDERED)));

export const ownerOf = ({ advertiser, account }: Buyer): Owner => ({
  advertiserId: advertiser.id,
  accountId: account?.id,
});

export function newBuyId(agent: Agent, buyer: Buyer, request: Request): string {
  if (!leavesTrace(agent, buyer)) return newId('mb');
  return traceableBuyId(buyClaim(agent.config, ownerOf(buyer), keyOf(request)), Date.now());
}

/** The same request gives its packages the same ids, so that an adapter finds the lines that it made before. */
export function withTraceableIds(
  agent: Agent,
  buy: Owner & { sandbox: boolean },
  request: Request,
  added: NewPackage[] = [],
): NewPackage[] {
  if (added.length === 0 || !leavesTrace(agent, buy)) return added;
  const prefix = prefixFor(request);
  return added.map(({ pkg, ...rest }, position) => {
    const { pricing_option_id: optionId, fixed_price: fixedPrice } = pkg.pricing;
    const offer = { productId: pkg.product.offer.product_id, optionId, fixedPrice };
    return { ...rest, pkg: { ...pkg, id: traceablePackageId(prefix, offer, buy, position) } };
  });
}
