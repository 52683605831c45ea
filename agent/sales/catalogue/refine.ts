import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Line } from '../../model/product.ts';
import type { Listing } from './listing.ts';
import { campaignOf, couldHold, spellCampaign } from './proposals/campaign.ts';
import { findPlan } from './proposals/commitment.ts';
import { apportion, campaignIn, draftOf, MOST_LINES } from './proposals/plan.ts';
import type { Plan } from './proposals/plan.ts';
import { plannable, propose } from './proposals/propose.ts';
import { revise } from './proposals/revise.ts';
import type { Choice } from './proposals/revise.ts';
import { rank } from './ranking.ts';
import { readWish } from './words.ts';

export interface Refinement {
  scope: 'request' | 'product' | 'proposal';
  product_id?: string;
  proposal_id?: string;
  action?: 'include' | 'omit' | 'more_like_this' | 'finalize';
  ask?: string;
}

export interface Verdict {
  status: 'applied' | 'partial' | 'unable';
  notes?: string;
}

/** What the entries of one request add up to. */
interface Selection extends Choice {
  named: Listing[];
  found: Listing[];
  plans: Plan[];
}

const APPLIED: Verdict = { status: 'applied' };
const MOST_SIMILAR = 5;

function refineRequest(selection: Selection, ask: string): Verdict {
  const wish = readWish(ask);
  const { listings, matched } = rank(selection.shelf, selection.eligible, wish);
  const narrows = listings.length < selection.eligible.length || wish.lessened.size > 0;
  if (!matched && !narrows) return { status: 'unable', notes: 'No product matches these words.' };
  selection.found.push(...listings);
  const unmatched = [...wish.wanted].filter(([term]) => !listings.some(({ terms }) => terms.has(term)));
  if (unmatched.length === 0) return APPLIED;
  return {
    status: 'partial',
    notes: `No product mentions: ${unmatched.map(([, word]) => word).join(', ')}.`,
  };
}

function refineProduct(selection: Selection, { product_id: id, action, ask = '' }: Refinement): Verdict {
  const listing = selection.eligible.find((one) => one.id === id);
  if (!listing) return { status: 'unable', notes: 'No such product is on sale within the filters.' };
  selection.named.push(listing);
  if (action !== 'more_like_this')
    return ask
      ? { status: 'partial', notes: 'The product is returned unchanged: its terms and prices are fixed.' }
      : APPLIED;
  const others = selection.eligible.filter((one) => one !== listing);
  const wish = readWish(ask);
  for (const term of listing.terms.keys()) if (!wish.refused.has(term)) wish.wanted.set(term, term);
  const { listings, matched } = rank(selection.shelf, others, wish);
  if (!matched) return { status: 'partial', notes: 'No other product is like it.' };
  selection.found.push(...listings.slice(0, MOST_SIMILAR));
  return APPLIED;
}

/** The products that the request names or, with none, those of the plan that are still eligible. */
function startingLines(plan: Plan, { named, eligible, filters }: Selection): Line[] {
  const { currency } = plan.lines[0]!.option;
  const lineOf = (id: string): Line | undefined =>
    plan.lines.find(({ product }) => product.offer.product_id === id);
  const kept = plan.lines.flatMap(
    ({ product }) => eligible.find(({ id }) => id === product.offer.product_id) ?? [],
  );
  return (named.length > 0 ? named : kept).slice(0, MOST_LINES).flatMap(({ id, product }) => {
    const option = plannable(product, filters, currency);
    return option ? [{ product, option, percent: lineOf(id)?.percent ?? 100 / named.length }] : [];
  });
}

const spell = (lines: Line[]): string =>
  JSON.stringify(
    lines.map(({ product, option, percent }) => [
      product.offer.product_id,
      option.pricing_option_id,
      percent,
    ]),
  );

function refinePlan(buyer: Buyer, selection: Selection, plan: Plan, ask = ''): Verdict {
  const start = startingLines(plan, selection);
  if (start.length === 0) return { status: 'unable', notes: 'None of its products is left.' };
  const { lines: weights, followed, ignored } = revise(start, ask, selection);
  const lines = apportion(weights);
  const earlier = campaignIn(plan);
  const campaign = couldHold(lines, selection.eligible)
    ? campaignOf(lines, selection.filters, earlier)
    : undefined;
  const changed = spell(lines) !== spell(plan.lines) || spellCampaign(campaign) !== spellCampaign(earlier);
  const revised = changed ? draftOf(buyer, lines, campaign) : plan;
  selection.plans.push(revised);
  const notes = [
    changed && `The revised proposal is ${revised.id}.`,
    ignored.length > 0 &&
      `Only the mix of products can be changed, so this was not followed: ${ignored.join('; ')}.`,
  ];
  const status = ignored.length === 0 ? 'applied' : followed > 0 ? 'partial' : 'unable';
  return { status, notes: notes.filter(Boolean).join(' ') || undefined };
}

/** Answers every entry. Products that are named come first, then those of proposals, then those that asks found. */
export async function refine(
  agent: Agent,
  buyer: Buyer,
  entries: Refinement[],
  choice: Choice,
): Promise<{ listings: Listing[]; plans: Plan[]; verdicts: Verdict[] }> {
  const onSale = new Set(choice.shelf.onSaleTo(buyer.advertiser.id).map(({ id }) => id));
  // Beside entries that can be answered, an unknown product is reported in its own verdict.
  if (entries.every(({ product_id: id }) => id !== undefined && !onSale.has(id)))
    throw new AdcpError('PRODUCT_NOT_FOUND', `There is no product ${entries[0]?.product_id}.`, {
      field: 'refine[0].product_id',
    });
  const omitted = new Set(entries.map((entry) => entry.action === 'omit' && entry.product_id));
  const eligible = choice.eligible.filter(({ id }) => !omitted.has(id));
  const selection: Selection = { ...choice, eligible, named: [], found: [], plans: [] };
  const verdicts = entries.map((entry) => {
    if (entry.scope === 'request') return refineRequest(selection, entry.ask ?? '');
    return entry.scope === 'product' && entry.action !== 'omit' ? refineProduct(selection, entry) : APPLIED;
  });
  for (const [index, { proposal_id: id, action, ask }] of entries.entries()) {
    if (id === undefined) continue;
    const plan = await findPlan(agent, buyer, id, `refine[${index}].proposal_id`);
    if (action !== 'omit') verdicts[index] = refinePlan(buyer, selection, plan, ask);
  }
  const planned = new Set(
    selection.plans.flatMap(({ lines }) => lines.map(({ product }) => product.offer.product_id)),
  );
  const chosen = [
    ...new Set([...selection.named, ...eligible.filter(({ id }) => planned.has(id)), ...selection.found]),
  ];
  const namesProducts = entries.some(({ scope, action }) => scope === 'product' && action !== 'omit');
  const listings = chosen.length > 0 || namesProducts ? chosen : eligible;
  const namesPlans = entries.some(({ scope }) => scope === 'proposal');
  return {
    listings,
    verdicts,
    plans: namesPlans ? selection.plans : propose(agent, buyer, listings, choice.filters),
  };
}
