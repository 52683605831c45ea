import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { AdPackage, BookedBuy, PackageObservation } from '../../model/ad-server/records.ts';
import { compare, money, scale, toNumber } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { isDryRunId } from '../markers.ts';
import type { Entity, KevelApi } from './api.ts';
import { withImportedFlights } from './imported-flights.ts';
import { parseKevelTime } from './save.ts';
import { GOAL_TYPE, REVENUE_CAP } from './terms.ts';

interface Flight extends Entity {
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
    const price = scale(pkg.rate, flight.Impressions, pkg.pricingModel === 'cpc' ? 1 : 1000);
    limits.push(flight.Impressions === pkg.goal ? pkg.budget : price);
  }
  const [budget] = limits.toSorted(compare);
  return budget && !isRounded(budget, pkg.budget) ? budget : undefined;
}

function observe(pkg: AdPackage, campaign?: Entity, flight?: Flight): PackageObservation {
  if (!campaign || !flight) return { packageId: pkg.id, state: 'canceled' };
  const stopped = [campaign, flight].filter(({ IsActive }) => !IsActive);
  const end = flight.EndDateISO ? parseKevelTime(flight.EndDateISO) : undefined;
  const moved = end !== undefined && Math.abs(end - Date.parse(pkg.endTime)) >= 60_000;
  const budget = editedBudget(flight, pkg);
  return {
    packageId: pkg.id,
    state: stopped.some(({ IsArchived }) => IsArchived) ? 'canceled' : stopped.length > 0 ? 'paused' : 'live',
    ...(budget && { budget }),
    ...(moved && { endTime: new Date(end).toISOString() }),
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
