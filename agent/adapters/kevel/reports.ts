import { setTimeout as sleep } from 'node:timers/promises';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { AdapterError } from '../../model/ad-server/errors.ts';
import type { BookedBuy, DayRange, DeliveryRow, PackageSnapshot } from '../../model/ad-server/records.ts';
import { addDays, DAY_MS } from '../../model/calendar.ts';
import { money } from '../../model/money.ts';
import { flatSpendBy, flatSpendOn } from '../flat-rate.ts';
import { assertReportable, isDryRunId } from '../markers.ts';
import type { KevelApi } from './api.ts';

interface ReportRecord {
  Date?: string | null;
  Grouping?: { OptionId?: number };
  Impressions?: number;
  Clicks?: number;
  Revenue?: number;
  TrueRevenue?: number;
  Details?: ReportRecord[] | null;
}

interface Report {
  Status: number;
  Message?: string;
  Result?: { Records?: ReportRecord[] };
}

const STATUS = { running: 1, done: 2, tooLarge: 4 };
const LONGEST_POLL_MS = 5000;

/** A record with details is their total. */
const leavesOf = (records: ReportRecord[], date?: string | null): ReportRecord[] =>
  records.flatMap((record) =>
    record.Details?.length
      ? leavesOf(record.Details, record.Date ?? date)
      : { ...record, Date: record.Date ?? date },
  );

async function runReport(
  api: KevelApi,
  call: AdapterCall,
  campaignId: number,
  { from, to }: DayRange,
): Promise<Report> {
  const json = {
    StartDateISO: `${from}T00:00:00Z`,
    // Kevel does not say whether the last day counts, so one more is asked for and then dropped.
    EndDateISO: `${addDays(to, 1)}T00:00:00Z`,
    GroupBy: ['day', 'optionId'],
    Parameters: [{ campaignId }],
    TimeZone: call.tenant.timeZone,
  };
  const { Id } = await api.http.send<{ Id: string }>(call, {
    method: 'POST',
    path: '/v1/report/queue',
    json,
    write: false,
  });
  for (let waitMs = 50; ; waitMs = Math.min(waitMs * 2, LONGEST_POLL_MS)) {
    const report = await api.http.send<Report>(call, { method: 'GET', path: `/v1/report/queue/${Id}` });
    if (report.Status !== STATUS.running) return report;
    await sleep(waitMs, undefined, { signal: call.signal }).catch(() => {
      throw new AdapterError('retry', 'Kevel did not finish the report in time.');
    });
  }
}

async function readRecords(
  api: KevelApi,
  call: AdapterCall,
  campaignId: number,
  range: DayRange,
): Promise<(ReportRecord & { day: string })[]> {
  const { from, to } = range;
  const { Status, Message, Result } = await runReport(api, call, campaignId, range);
  if (Status === STATUS.tooLarge && from < to) {
    const middle = addDays(from, Math.floor((Date.parse(to) - Date.parse(from)) / DAY_MS / 2));
    return [
      ...(await readRecords(api, call, campaignId, { from, to: middle })),
      ...(await readRecords(api, call, campaignId, { from: addDays(middle, 1), to })),
    ];
  }
  if (Status !== STATUS.done)
    throw new AdapterError('retry', `Kevel's report failed: ${Message ?? `status ${Status}`}`);
  return leavesOf(Result?.Records ?? [])
    .map((record) => ({ ...record, day: record.Date?.slice(0, 10) ?? '' }))
    .filter(({ day }) => day >= from && day <= to);
}

export async function readDelivery(
  api: KevelApi,
  call: AdapterCall,
  buy: BookedBuy,
  range: DayRange,
): Promise<DeliveryRow[]> {
  if (isDryRunId(buy.ids.orderId)) return [];
  assertReportable(buy);
  const records = await readRecords(api, call, Number(buy.ids.orderId), range);
  return buy.packages.flatMap((pkg) => {
    // Reports call a flight an option.
    const own = records.filter(({ Grouping }) => String(Grouping?.OptionId) === buy.ids.packages[pkg.id]);
    return [...Map.groupBy(own, ({ day }) => day)].map(([day, parts]) => {
      const total = (count: (part: ReportRecord) => number | undefined): number =>
        parts.reduce((sum, part) => sum + (count(part) ?? 0), 0);
      const impressions = total((part) => part.Impressions);
      const flat = pkg.pricingModel === 'flat_rate' && impressions > 0;
      return {
        packageId: pkg.id,
        day,
        impressions,
        clicks: total((part) => part.Clicks),
        spend: flat
          ? flatSpendOn(pkg, day, call.tenant.timeZone)
          : money(
              total((part) => part.TrueRevenue ?? part.Revenue),
              buy.currency,
            ),
      };
    });
  });
}

type Counts = Record<string, { impressions?: number; clicks?: number; revenue?: number } | undefined>;

export async function readSnapshots(
  api: KevelApi,
  call: AdapterCall,
  buy: BookedBuy,
): Promise<PackageSnapshot[]> {
  const snapshots: PackageSnapshot[] = [];
  for (const pkg of buy.packages) {
    const id = buy.ids.packages[pkg.id];
    if (!id || isDryRunId(id)) continue;
    const { flights } = await api.http.send<{ flights?: Counts }>(call, {
      method: 'GET',
      path: `/v1/instantcounts/flight/${id}`,
    });
    const { impressions = 0, clicks = 0, revenue = 0 } = flights?.[id] ?? {};
    if (pkg.pricingModel !== 'flat_rate')
      snapshots.push({ packageId: pkg.id, impressions, clicks, spend: money(revenue, buy.currency) });
    // What a stopped flat rate has earned is known only day by day.
    else if (!pkg.paused && !pkg.canceled)
      snapshots.push({
        packageId: pkg.id,
        impressions,
        clicks,
        spend: flatSpendBy(pkg, impressions > 0 ? Date.now() : 0),
      });
  }
  return snapshots;
}
