import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { BookedBuy, DayRange, DeliveryRow } from '../../model/ad-server/records.ts';
import { addDays, dayOf } from '../../model/calendar.ts';
import { scale } from '../../model/money.ts';
import { flatSpendOn } from '../flat-rate.ts';
import { assertReportable, isDryRunId } from '../markers.ts';
import type { BroadstreetApi, BroadstreetId } from './api.ts';
import { parseTime } from './time.ts';

interface Report {
  totals?: { views?: number };
  records?: { dated: string; view_count?: number; click_count?: number }[];
}

/** Hour by hour. */
export async function readReport(
  api: BroadstreetApi,
  call: AdapterCall,
  campaignId: BroadstreetId,
  range: DayRange,
): Promise<Report> {
  // The network's days need not be the tenant's, so a day more is read at each end.
  const query = {
    type: 'campaign',
    id: campaignId,
    start_date: addDays(range.from, -1),
    end_date: addDays(range.to, 1),
  };
  return api.reports.send<Report>(call, { method: 'GET', path: '/records', query });
}

export async function readDelivery(
  api: BroadstreetApi,
  call: AdapterCall,
  buy: BookedBuy,
  range: DayRange,
): Promise<DeliveryRow[]> {
  assertReportable(buy);
  const { timeZone } = call.tenant;
  const rows: DeliveryRow[] = [];
  for (const pkg of buy.packages) {
    const id = buy.ids.packages[pkg.id];
    if (!id || isDryRunId(id)) continue;
    const { records = [] } = await readReport(api, call, id, range);
    for (const [day, hours] of Map.groupBy(records, ({ dated }) =>
      dayOf(parseTime(dated, api.zoneOf(call)), timeZone),
    )) {
      if (day < range.from || day > range.to) continue;
      const impressions = hours.reduce((total, hour) => total + (hour.view_count ?? 0), 0);
      const clicks = hours.reduce((total, hour) => total + (hour.click_count ?? 0), 0);
      const flat = pkg.pricingModel === 'flat_rate' && impressions > 0;
      const spend = flat ? flatSpendOn(pkg, day, timeZone) : scale(pkg.rate, impressions, 1000);
      rows.push({ packageId: pkg.id, day, impressions, clicks, spend });
    }
  }
  return rows;
}
