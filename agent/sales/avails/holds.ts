import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { money, unitsFor } from '../../model/money.ts';
import type { Hold, Line } from '../../model/product.ts';
import type { Transaction } from '../../store/database.ts';
import { selectCommitment } from '../../store/proposals.ts';
import { perThousand } from '../buys/goal.ts';
import type { Filters } from '../catalogue/filters.ts';
import { campaignOf } from '../catalogue/proposals/campaign.ts';
import type { Campaign } from '../catalogue/proposals/campaign.ts';
import { bidOf, campaignIn } from '../catalogue/proposals/plan.ts';
import type { Plan } from '../catalogue/proposals/plan.ts';
import { smallestTotal } from '../catalogue/proposals/propose.ts';
import { shortfallOf } from './capacity.ts';
import { claimOfHold, isGuaranteed } from './claims.ts';
import type { Claim } from './claims.ts';
import { lengthOf, midnightAt, placeOf } from './days.ts';
import type { Days } from './days.ts';
import { clashes, freeDays, rivalsOf, takenError } from './exclusivity.ts';
import { soldOutError } from './inventory.ts';
import { competingWith, limitsOf, lockNamesOf } from './limits.ts';
import { claimsIn, readSold } from './sold.ts';
import type { Holder } from './sold.ts';
import { lockAvails } from './take.ts';
import { daysOf } from './unsold.ts';

interface Asker {
  agent: Agent;
  advertiserId: string;
  industries?: string[];
  campaign: Campaign;
  /** The smallest total that the plan can be booked with. */
  least: number;
  field: string;
}

function unitsOf({ option, percent }: Line, total: number): number {
  const price = money(option.fixed_price ?? bidOf(option) ?? 0, option.currency);
  const per = perThousand({ pricing: option }) ? 1000 : 1;
  return Math.max(1, unitsFor(money((total * percent) / 100, option.currency), price, per));
}

/** Days that the buyer named must all be free. With none named, it holds the first that are. */
function holdOf(asker: Asker, line: Line, others: Holder[]): Hold | undefined {
  const { agent, advertiserId, industries, campaign, least, field } = asker;
  const [{ product }, { timeZone }] = [line, agent.config];
  const [days, now] = [daysOf(agent, campaign), placeOf(Date.now(), timeZone)];
  if (lengthOf(days) === 0 || competingWith(agent, product).length === 0) return undefined;
  const over = ({ from, to }: Days): Hold => ({
    startTime: from > now ? midnightAt(from, timeZone) : new Date().toISOString(),
    endTime: midnightAt(to, timeZone),
    industries,
  });
  const claimOf = (hold: Hold): Claim => claimOfHold(agent, advertiserId, product, hold);
  const wish = claimOf(over(days));
  const rivals = rivalsOf(wish, claimsIn(others));
  const [free] = clashes([wish], rivals)
    ? (campaign.start ?? campaign.end)
      ? []
      : freeDays(days, rivals)
    : [days];
  if (!free) throw takenError(wish, days, rivals, field);

  const [hold, { capacity }] = [over(free), limitsOf(agent, product.offer.product_id)];
  if (!capacity || !isGuaranteed(product)) return hold;
  const impressions = unitsOf(line, Math.max(least, campaign.budget ?? 0));
  const claim = claimOf({ ...hold, impressions });
  const short = shortfallOf(capacity, { claim, before: [], outcomes: [[claim]] }, others, now);
  if (short && short.available < unitsOf(line, least)) throw soldOutError(claim, short, field);
  return { ...hold, impressions: short?.available ?? impressions };
}

/**
 * The plans with what each line is to hold. Call it first in the transaction that finalises them: the stored proposal
 * is the hold. Throws when one cannot be had even at its smallest budget.
 */
export async function withHolds(
  agent: Agent,
  tx: Transaction,
  { advertiser, sandbox }: Buyer,
  plans: Plan[],
  { filters = {}, brand }: { filters?: Filters; brand?: { industries?: string[] } },
): Promise<Plan[]> {
  const products = plans.flatMap(({ lines }) => lines.map(({ product }) => product));
  const names = sandbox ? [] : products.flatMap((product) => lockNamesOf(agent, product));
  if (names.length === 0) return plans;
  await lockAvails(agent, tx, names);
  const { holders } = await readSold(
    agent,
    tx,
    products.flatMap((product) => competingWith(agent, product)),
  );
  const held: Plan[] = [];
  for (const [index, plan] of plans.entries()) {
    // Its twin may have finalised it while this call waited for the lock.
    const committed = await selectCommitment(tx, advertiser.id, plan.id);
    const asker = {
      agent,
      advertiserId: advertiser.id,
      industries: brand?.industries,
      campaign: campaignOf(plan.lines, filters, campaignIn(plan)),
      least: smallestTotal(agent, plan.lines),
      field: `refine[${index}].proposal_id`,
    };
    const holding = (line: Line): Line => {
      const hold = holdOf(asker, line, holders);
      if (hold)
        holders.push({ id: plan.id, outcomes: [[claimOfHold(agent, advertiser.id, line.product, hold)]] });
      return { ...line, hold };
    };
    held.push(committed ?? { ...plan, lines: plan.lines.map(holding) });
  }
  return held;
}
