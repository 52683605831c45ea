import type { Agent } from '../../agent.ts';
import { isFinished, livePackages, rateOf } from '../../model/buy.ts';
import type { Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { compare } from '../../model/money.ts';
import type { Database } from '../../store/database.ts';
import { isSimulated } from '../buys/ad-buy.ts';
import { shortfallOf } from './capacity.ts';
import type { Shortfall } from './capacity.ts';
import { claimsOf, unitsIn } from './claims.ts';
import type { Claim } from './claims.ts';
import { datesOf, placeOf, spellDays, without } from './days.ts';
import { outcomesWith } from './deals.ts';
import type { Sale } from './deals.ts';
import { clashes, rivalsOf, takenError } from './exclusivity.ts';
import { competingWith, limitsOf } from './limits.ts';
import { claimsIn, readSold } from './sold.ts';

export interface Findings {
  /** Each is a reason to refuse. */
  refusals: AdcpError[];
  /** For staff alone. */
  doubts: string[];
}

/** The packages that may take more than they did. A stop, a lower budget or a higher bid never does. */
export function askingForMore(agent: Agent, { was, is }: Sale): Package[] {
  if (isFinished(is) || isSimulated(agent, is)) return [];
  return livePackages(is).filter((pkg) => {
    const before = was.packages.find(({ id }) => id === pkg.id);
    return (
      !before ||
      compare(pkg.budget, before.budget) > 0 ||
      compare(rateOf(pkg), rateOf(before)) < 0 ||
      (pkg.impressions ?? Infinity) > (before.impressions ?? Infinity) ||
      pkg.startTime !== before.startTime ||
      pkg.endTime !== before.endTime
    );
  });
}

export function soldOutError(claim: Claim, { period, available }: Shortfall, field?: string): AdcpError {
  const asked = claim.flatRate ? undefined : Math.round(unitsIn(claim.runs));
  return new AdcpError(
    'PRODUCT_UNAVAILABLE',
    `${claim.productId} has ${available} impressions left for this flight, and ${asked ?? 'all of it'} would be needed. It runs short on ${spellDays(period)}.`,
    {
      field,
      suggestion: claim.flatRate ? 'Choose other days.' : 'Lower the budget, or choose other or more days.',
      details: {
        product_id: claim.productId,
        available_impressions: available,
        requested_impressions: asked,
        short_days: datesOf(period),
      },
    },
  );
}

function fieldOf({ change }: Sale, { id }: Package): string | undefined {
  const { packages = [], newPackages = [], endTime, startTime } = change?.edit ?? {};
  const named =
    packages.find(({ packageId }) => packageId === id) ?? newPackages.find(({ pkg }) => pkg.id === id);
  return named?.field ?? (endTime && 'end_time') ?? (startTime && 'start_time');
}

/** Judges some packages of a sale against all else that is sold. With `estimates`, against those too. */
export async function judgeInventory(
  agent: Agent,
  db: Database,
  sale: Sale,
  packages: Package[],
  estimates = false,
): Promise<Findings> {
  const findings: Findings = { refusals: [], doubts: [] };
  const productIds = packages.flatMap(({ product }) => [
    ...competingWith(agent, product),
    ...((estimates && limitsOf(agent, product.offer.product_id).estimate?.productIds) || []),
  ]);
  if (productIds.length === 0) return findings;
  const { was, is, change } = sale;
  const { holders, deals, asDelivered } = await readSold(agent, db, productIds, change);
  // What its proposal holds is there for this buy.
  const others = holders.filter(({ id }) => id !== is.id && id !== is.terms.proposal_id);
  const [held, before] = [claimsIn(others), claimsOf(agent, was)];
  const outcomes = outcomesWith(sale, deals).flatMap((buy) => [claimsOf(agent, buy), ...asDelivered(buy)]);
  const now = placeOf(Date.now(), agent.config.timeZone);
  for (const pkg of packages) {
    const [claim, field] = [outcomes[0]!.find(({ id }) => id === pkg.id)!, fieldOf(sale, pkg)];
    const flight = { from: Math.max(claim.from, now), to: claim.to };
    const added = without(
      flight,
      before.filter(({ id }) => id === pkg.id),
    );
    const rivals = rivalsOf(claim, held);
    if (clashes(added, rivals)) findings.refusals.push(takenError(claim, flight, rivals, field));
    if (clashes(added, rivalsOf(claim, held, 'maybe')))
      findings.doubts.push(
        `${claim.productId} is exclusive within an industry, and another buy on those days did not state its own. Check that the two are not rivals.`,
      );

    const { capacity, estimate } = limitsOf(agent, claim.productId);
    const demand = { claim, before, outcomes };
    const short = capacity && shortfallOf(capacity, demand, others, now);
    if (short) findings.refusals.push(soldOutError(claim, short, field));
    const over = estimates && estimate && shortfallOf(estimate, demand, others, now);
    if (over)
      findings.doubts.push(
        `${Math.round(over.worst.total)} impressions of ${claim.productId} are sold or asked for from ${spellDays(over.worst.period)}, which passes its monthlyImpressions estimate of ${estimate.impressions}.`,
      );
  }
  return findings;
}
