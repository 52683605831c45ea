import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { AdPackage, BookedBuy, PackageObservation } from '../../model/ad-server/records.ts';
import { dayOf } from '../../model/calendar.ts';
import { budgetOfGoal } from '../budget-of-goal.ts';
import { rotationOf } from '../display-creative.ts';
import { isDryRunId } from '../markers.ts';
import type { BroadstreetApi, Campaign } from './api.ts';
import { readReport } from './reports.ts';
import { movedEnd, movedStart, parseTime } from './time.ts';

/** Broadstreet need not say. A campaign that is not running is then paused only when nothing else explains it. */
async function isPaused(
  api: BroadstreetApi,
  call: AdapterCall,
  campaign: Campaign,
  pkg: AdPackage,
): Promise<boolean> {
  if (campaign.paused !== undefined) return campaign.paused;
  if (campaign.active) return false;
  if (campaign.active === undefined || pkg.paused || pkg.canceled) return pkg.paused || pkg.canceled;
  const [zone, now] = [api.zoneOf(call), Date.now()];
  const start = parseTime(campaign.start_date ?? pkg.startTime, zone);
  const end = parseTime(campaign.end_date ?? pkg.endTime, zone);
  if (now < start || now >= end || rotationOf(pkg).size === 0) return false;
  if (!campaign.max_impression_count) return true;
  const { totals } = await readReport(api, call, campaign.id, {
    from: dayOf(start, zone),
    to: dayOf(now, zone),
  });
  return (totals?.views ?? 0) < campaign.max_impression_count;
}

async function observe(
  api: BroadstreetApi,
  call: AdapterCall,
  id: string,
  pkg: AdPackage,
): Promise<PackageObservation> {
  const campaign = await api.campaign(call, id);
  if (!campaign) return { packageId: pkg.id, state: 'canceled' };
  const paused = await isPaused(api, call, campaign, pkg);
  const cap = campaign.max_impression_count;
  const startTime = movedStart(campaign, pkg, api.zoneOf(call));
  const endTime = movedEnd(campaign, pkg, api.zoneOf(call));
  return {
    packageId: pkg.id,
    state: paused ? (campaign.archived ? 'canceled' : 'paused') : 'live',
    ...(cap &&
      pkg.goal !== undefined &&
      cap !== pkg.goal && { budget: budgetOfGoal(pkg, pkg.rate, cap, 1000) }),
    ...(startTime && { startTime }),
    ...(endTime && { endTime }),
  };
}

export async function readStatus(
  api: BroadstreetApi,
  call: AdapterCall,
  buy: BookedBuy,
): Promise<PackageObservation[]> {
  const observations: PackageObservation[] = [];
  for (const pkg of buy.packages) {
    const id = buy.ids.packages[pkg.id];
    if (id && !isDryRunId(id)) observations.push(await observe(api, call, id, pkg));
  }
  return observations;
}
