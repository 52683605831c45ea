import type { Body } from '../../model/json.ts';
import { withHolds } from '../../sales/avails/holds.ts';
import type { Listing } from '../../sales/catalogue/listing.ts';
import { finalise, findPlan } from '../../sales/catalogue/proposals/commitment.ts';
import type { Plan } from '../../sales/catalogue/proposals/plan.ts';
import { describePlan, propose } from '../../sales/catalogue/proposals/propose.ts';
import type { Choice } from '../../sales/catalogue/proposals/revise.ts';
import { NO_CLOSE_MATCH, rank, relevanceOf } from '../../sales/catalogue/ranking.ts';
import { refine } from '../../sales/catalogue/refine.ts';
import type { Refinement, Verdict } from '../../sales/catalogue/refine.ts';
import { readWish } from '../../sales/catalogue/words.ts';
import type { Wish } from '../../sales/catalogue/words.ts';
import { pageAnswer, readOffsetPage, readPage } from '../page.ts';
import type { Answer, Call, Tool } from '../tool.ts';
import { awaitForecasts, forecastGaps, offerWithForecast, withEnoughExposures } from './availability.ts';
import type { Search } from './availability.ts';
import { findEligible } from './eligible.ts';
import { feedVersionOf } from './feed-version.ts';
import { present } from './present.ts';
import { checkRequest } from './request.ts';
import type { ProductsRequest } from './request.ts';

function show(call: Call, request: Search, page: Listing[], wish?: Wish): Body {
  const { incomplete, stale } = forecastGaps(call, request, page);
  const errors = [
    ...(call.buyer.sandbox ? call.agent.sandbox.remarksOn(page) : []),
    ...(stale ? [stale] : []),
  ];
  const products = page.map((listing) => {
    const offer = offerWithForecast(call, request, listing);
    return present(
      wish ? { ...offer, brief_relevance: relevanceOf(listing, wish) } : offer,
      request,
      call.version,
    );
  });
  return { products, incomplete, errors: errors.length > 0 ? errors : undefined };
}

function wholesale(call: Call, request: Search, { eligible }: Choice): Body {
  const feed = withEnoughExposures(call, request, eligible);
  const { size, after } = readPage(request.pagination);
  const version = feedVersionOf(feed, request, call.version);
  if (after === undefined && version === request.if_wholesale_feed_version)
    return { unchanged: true, wholesale_feed_version: version };
  const from = after === undefined ? 0 : feed.findLastIndex(({ id }) => id <= after) + 1;
  const page = feed.slice(from, from + size);
  return {
    ...show(call, request, page),
    pagination: pageAnswer(from + size < feed.length ? page.at(-1)?.id : undefined, feed.length),
    wholesale_feed_version: version,
  };
}

/** One page of a ranking. Proposals come with the first. */
async function curated(
  call: Call,
  request: Search,
  ranked: Listing[],
  plansFor: (listings: Listing[]) => Plan[],
  wish?: Wish,
): Promise<Body> {
  const { size, offset } = readOffsetPage(request.pagination);
  await awaitForecasts(call, request, ranked.slice(offset, offset + size));
  const listings = withEnoughExposures(call, request, ranked);
  const plans = offset === 0 ? plansFor(listings) : [];
  return {
    ...show(call, request, listings.slice(offset, offset + size), wish),
    proposals: plans.length > 0 ? plans.map((plan) => describePlan(call.agent, call.buyer, plan)) : undefined,
    pagination: pageAnswer(offset + size < listings.length ? offset + size : undefined, listings.length),
  };
}

async function brief(call: Call, request: Search, { shelf, eligible, filters }: Choice): Promise<Body> {
  const wish = readWish(request.brief ?? '');
  const { listings, matched } = rank(shelf, eligible, wish, request.preferred_delivery_types?.[0]);
  const plansFor = (best: Listing[]): Plan[] =>
    matched ? propose(call.agent, call.buyer, best, filters) : [];
  const answer = await curated(call, request, listings, plansFor, wish);
  return matched || listings.length === 0 ? answer : { ...answer, message: NO_CLOSE_MATCH };
}

const verdictOn = ({ scope, product_id, proposal_id }: Refinement, verdict: Verdict): Body => ({
  scope,
  product_id,
  proposal_id,
  ...verdict,
});

async function refined(call: Call, request: Search, choice: Choice): Promise<Body> {
  const entries = request.refine ?? [];
  const { listings, plans, verdicts } = await refine(call.agent, call.buyer, entries, choice);
  return {
    ...(await curated(call, request, listings, () => plans)),
    refinement_applied: entries.map((entry, index) => verdictOn(entry, verdicts[index]!)),
  };
}

/** Commits every proposal or none, and shows their products as they were committed. */
async function finalised(call: Call, request: ProductsRequest, report: Body): Promise<Answer> {
  const { agent, buyer, version } = call;
  const entries = request.refine ?? [];
  const asked: Plan[] = [];
  for (const [index, { proposal_id: id = '' }] of entries.entries())
    asked.push(await findPlan(agent, buyer, id, `refine[${index}].proposal_id`));
  return call.commit(async (tx) => {
    const plans = await withHolds(agent, tx, buyer, asked, request);
    // In one order, so that two such calls cannot deadlock.
    for (const plan of plans.toSorted((a, b) => (a.id < b.id ? -1 : 1)))
      Object.assign(plan, await finalise(agent, tx, buyer, plan));
    const offers = new Map(
      plans.flatMap(({ lines }) => lines.map(({ product: { offer } }) => [offer.product_id, offer])),
    );
    const unasked: Verdict = {
      status: 'partial',
      notes: 'It was finalised as it stood. To change it, refine it first.',
    };
    return {
      ...report,
      products: [...offers.values()].map((offer) => present(offer, request, version)),
      proposals: plans.map((plan) => describePlan(agent, buyer, plan)),
      refinement_applied: entries.map((entry) =>
        verdictOn(entry, entry.ask ? unasked : { status: 'applied' }),
      ),
    };
  });
}

const MODES = { brief, wholesale, refine: refined };

export const getProducts: Tool<ProductsRequest> = {
  name: 'get_products',
  description:
    'Finds inventory to buy. buying_mode "brief" ranks products against a description in words, and proposes budget ' +
    'splits; "wholesale" lists them all; "refine" adjusts an earlier answer, or finalizes a proposal so that it can be ' +
    'booked. Pass a product_id and pricing_option_id from here to create_media_buy.',
  writes: false,
  async run(call, request) {
    checkRequest(request);
    const forced =
      call.buyer.sandbox &&
      request.buying_mode !== 'wholesale' &&
      (await call.agent.sandbox.answerFor(call, 'get_products'));
    if (forced) return forced;
    const { choice, avails, report } = await findEligible(call, request);
    if (request.refine?.[0]?.action === 'finalize') return finalised(call, request, report);
    return Object.assign(await MODES[request.buying_mode](call, { ...request, avails }, choice), report);
  },
};
