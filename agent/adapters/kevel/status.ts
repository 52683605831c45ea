import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { AdPackage, BookedBuy, PackageObservation } from '../../model/ad-server/records.ts';
import { compare, money, toNumber } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { budgetOfGoal } from '../budget-of-goal.ts';
import { isDryRunId } from '../markers.ts';
import type { Entity, KevelApi } from './api.ts';
import { withImportedFlights } from './imported-flights.ts';
import { parseKevelTime } from './save.ts';
import { GOAL_TYPE, REVENUE_CAP } from './terms.ts';

interface Flight extends Entity {
  StartDateISO?: string | null;
  EndDateISO?: string | null;
  GoalType: number;
  Impressions: number;
  CapType?: number | null;
  LifetimeCapAmount?: number | null;
  LifetimeCapAmountDecimal?: number | null;
}

/** Kevel's specification gives amounts single precision. */
const isRounded = (held: Money, booked: Money): boolean =>
  Math.abs(toNumber(held) - toNumber(booked)) < Math.max(0.01, toNumber(booked) * 2 ** -23);

export function capOf({
  CapType,
  LifetimeCapAmount: whole,
  LifetimeCapAmountDecimal: exact,
}: Flight): number | undefined {
  if (CapType !== REVENUE_CAP) return undefined;
  return (exact && (!whole || Math.abs(whole - exact) <= 1) ? exact : whole) ?? undefined;
}

/** What the flight can spend: the lesser of its cap and the price of its goal. */
function editedBudget(flight: Flight, pkg: AdPackage): Money | undefined {
  if (pkg.pricingModel === 'flat_rate') return undefined;
  const cap = capOf(flight);
  const limits = cap === undefined ? [] : [money(cap, pkg.budget.currency)];
  if (flight.GoalType === (pkg.pricingModel === 'cpc' ? GOAL_TYPE.clicks : GOAL_TYPE.impressions)) {
    const price = budgetOfGoal(pkg, pkg.rate, flight.Impressions, pkg.pricingModel === 'cpc' ? 1 : 1000);
    limits.push(flight.Impressions === pkg.goal ? pkg.budget : price);
  }
  const [budget] = limits.toSorted(compare);
  return budget && !isRounded(budget, pkg.budget) ? budget : undefined;
}

function movedTo(held: string | null | undefined, booked: string): string | undefined {
  const instant = held ? parseKevelTime(held) : Number.NaN;
  return Math.abs(instant - Date.parse(booked)) >= 60_000 ? new Date(instant).toISOString() : undefined;
}

/** Staff can take a flight out of the archive again, so archiving one holds it. Archiving the campaign ends the buy. */
function stateOf(pkg: AdPackage, campaign: Entity, flight: Flight): PackageObservation['state'] {
  const [campaignRuns, flightRuns] = [campaign, flight].map(
    ({ IsActive, IsArchived }) => IsActive && !IsArchived,
  );
  if (campaignRuns && flightRuns) return 'live';
  return (campaign.IsArchived && !campaign.IsActive) || (pkg.canceled && !flight.IsActive)
    ? 'canceled'
    : 'paused';
}

function observe(pkg: AdPackage, campaign?: Entity, flight?: Flight): PackageObservation {
  if (!campaign || !flight) return { packageId: pkg.id, state: 'canceled' };
  const [startTime, endTime] = [
    movedTo(flight.StartDateISO, pkg.startTime),
    movedTo(flight.EndDateISO, pkg.endTime),
  ];
  const budget = editedBudget(flight, pkg);
  return {
    packageId: pkg.id,
    state: stateOf(pkg, campaign, flight),
    ...(budget && { budget }),
    ...(startTime && { startTime }),
    ...(endTime && { endTime }),
  };
}

export async function readStatus(
  api: KevelApi,
  call: AdapterCall,
  buy: BookedBuy,
): Promise<PackageObservation[]> {
  if (isDryRunId(buy.ids.orderId)) return [];
  const campaign = await api.get(call, 'campaign', buy.ids.orderId);
  const listed = campaign ? await api.list<Flight>(call, `/v1/campaign/${campaign.Id}/flight`) : [];
  const { ids } = campaign ? await withImportedFlights(api, call, buy) : buy;
  const observations: PackageObservation[] = [];
  for (const pkg of buy.packages) {
    const id = ids.packages[pkg.id];
    if (!id || isDryRunId(id)) continue;
    // A flight that the list leaves out may be archived rather than gone.
    const flight = listed.find(({ Id }) => String(Id) === id) ?? (await api.get<Flight>(call, 'flight', id));
    observations.push(observe(pkg, campaign, flight));
  }
  return observations;
}
