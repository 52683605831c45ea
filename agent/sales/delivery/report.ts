import type { DayRange, DeliveryRow, FrequencyCap } from '../../adapters/model.ts';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../errors.ts';
import { publicId } from '../../ids.ts';
import { isSimulated } from '../buys/ad-buy.ts';
import { rateOf } from '../buys/media-buy.ts';
import type { MediaBuy, Package } from '../buys/media-buy.ts';
import { pick } from '../buys/requests.ts';
import { addDays, startOfDay } from '../calendar.ts';
import { toNumber } from '../money.ts';
import { addUp, metricsView, ratio } from './figures.ts';
import { deliveryStatus, pacingIndex } from './pacing.ts';
import { within } from './read.ts';
import type { Delivery } from './read.ts';
import { onlyRequested } from './requested-metrics.ts';

type View = Record<string, unknown>;

export interface ReportOptions {
  range?: Partial<DayRange>;
  /** Left out: all. */
  metrics?: string[];
  packageDays?: boolean;
  windows?: 'daily' | 'monthly';
}

const FINALITY = ['is_final', 'finalized_at'];
const SIMULATED_FREQUENCY = 2.5;

function daysOf(rows: DeliveryRow[], currency: string): View[] {
  return [...Map.groupBy(rows, ({ day }) => day)].map(([date, group]) => {
    const { impressions, spend, conversions } = addUp(group, currency);
    return { date, impressions, spend: toNumber(spend), conversions };
  });
}

function windowsOf(
  rows: DeliveryRow[],
  currency: string,
  size: 'daily' | 'monthly',
  timeZone: string,
): View[] {
  return [...Map.groupBy(rows, ({ day }) => (size === 'daily' ? day : `${day.slice(0, 7)}-01`))].map(
    ([first, group]) => ({
      window_start: startOfDay(first, timeZone).toISOString(),
      window_end: startOfDay(
        size === 'daily' ? addDays(first, 1) : `${addDays(first, 31).slice(0, 7)}-01`,
        timeZone,
      ).toISOString(),
      totals: metricsView(addUp(group, currency)),
      by_package: [...Map.groupBy(group, ({ packageId }) => packageId)].map(([id, own]) => ({
        package_id: id,
        ...metricsView(addUp(own, currency)),
      })),
    }),
  );
}

/** The simulator has no people to count, so it shows each the same number of ads, within any frequency cap. */
function simulatedReach(buy: MediaBuy, impressions: number): View {
  const caps = buy.packages.map(({ targeting }) => targeting.frequency_cap as FrequencyCap | undefined);
  const reach = Math.ceil(
    impressions / Math.min(SIMULATED_FREQUENCY, ...caps.map((cap) => cap?.max_impressions ?? Infinity)),
  );
  return {
    reach,
    frequency: ratio(impressions, reach),
    reach_unit: caps[0]?.per ?? 'individuals',
    reach_window: { kind: 'cumulative' },
  };
}

/** The metrics that were promised at the sale and are not in this report. */
function missingMetrics({ terms }: Package, shown: View): View[] | undefined {
  const vendorValues = (shown.vendor_metric_values ?? []) as { metric_id: string }[];
  return (terms.committed_metrics as { scope: string; metric_id: string; vendor?: object }[] | undefined)
    ?.filter(({ metric_id: id, vendor }) =>
      vendor ? !vendorValues.some(({ metric_id }) => metric_id === id) : shown[id] === undefined,
    )
    .map(({ scope, metric_id, vendor }) => ({ scope, metric_id, vendor }));
}

function packageReport(
  buy: MediaBuy,
  pkg: Package,
  { rows, measures }: Delivery,
  options: ReportOptions,
): View {
  const all = rows.filter(({ packageId }) => packageId === pkg.id);
  const [own, lifetime, now] = [within(all, options.range), addUp(all, buy.currency), Date.now()];
  const status = deliveryStatus(buy, pkg, lifetime, now);
  const shown = {
    ...metricsView(addUp(own, buy.currency)),
    ...pick(measures, [...FINALITY, 'measurement_window', 'vendor_metric_values']),
  };
  return {
    package_id: pkg.id,
    ...onlyRequested(shown, options.metrics),
    pricing_model: pkg.pricing.pricing_model,
    rate: toNumber(rateOf(pkg)),
    currency: buy.currency,
    paused: pkg.paused || buy.paused,
    pacing_index: pacingIndex(pkg, lifetime, now),
    // Reports have no word for a package that is not delivering.
    delivery_status: status === 'not_delivering' ? undefined : status,
    missing_metrics: missingMetrics(pkg, shown),
    daily_breakdown: options.packageDays ? daysOf(own, buy.currency) : undefined,
  };
}

function buyReport(agent: Agent, buy: MediaBuy, delivery: Delivery, options: ReportOptions): View {
  const rows = within(delivery.rows, options.range);
  const total = addUp(rows, buy.currency);
  const models = new Set(buy.packages.map(({ pricing }) => pricing.pricing_model));
  const reach =
    isSimulated(agent, buy) || buy.adapter === 'mock' ? simulatedReach(buy, total.impressions) : undefined;
  return {
    media_buy_id: publicId(buy.id),
    status: delivery.asOf ? buy.status : 'reporting_delayed',
    currency: buy.currency,
    as_of: delivery.asOf,
    ...pick(delivery.measures, FINALITY),
    pricing_model: models.size === 1 ? [...models][0] : undefined,
    totals: onlyRequested(
      {
        ...metricsView(total),
        ...reach,
        ...pick(delivery.measures, ['reach', 'frequency', 'reach_window', 'viewability']),
      },
      options.metrics,
    ),
    by_package: buy.packages.map((pkg) => packageReport(buy, pkg, delivery, options)),
    daily_breakdown: daysOf(rows, buy.currency),
    windows: options.windows && windowsOf(rows, buy.currency, options.windows, agent.config.timeZone),
  };
}

/** An open start is the earliest flight's and an open end is now, unless that would put the two out of order. */
function periodOf(buys: MediaBuy[], { from, to }: Partial<DayRange>, timeZone: string): View {
  const now = new Date().toISOString();
  const end = to && startOfDay(addDays(to, 1), timeZone).toISOString();
  const start = from
    ? startOfDay(from, timeZone).toISOString()
    : [now, end ?? now, ...buys.map(({ startTime }) => startTime)].sort()[0]!;
  return { start, end: end ?? (start > now ? start : now) };
}

/** The body of get_media_buy_delivery. Each `Delivery` covers the whole flight. */
export function deliveryReport(
  agent: Agent,
  read: { buy: MediaBuy; delivery: Delivery }[],
  options: ReportOptions = {},
): View {
  const currency = read[0]?.buy.currency ?? agent.config.products[0]?.pricing[0]?.currency ?? 'USD';
  // Amounts in different currencies are never added, so mixed buys get no grand total.
  const total = read.every(({ buy }) => buy.currency === currency)
    ? addUp(
        read.flatMap(({ delivery }) => within(delivery.rows, options.range)),
        currency,
      )
    : undefined;
  const errors = read
    .filter(({ delivery }) => delivery.stale)
    .map(({ buy, delivery: { asOf } }) => {
      const id = publicId(buy.id);
      return (
        asOf
          ? new AdcpError(
              'STALE_RESPONSE',
              `The ad server did not answer, so the figures of ${id} are as of ${asOf}.`,
            )
          : new AdcpError('SERVICE_UNAVAILABLE', `The ad server has not yet reported on ${id}.`)
      ).wire;
    });
  return {
    reporting_period: periodOf(
      read.map(({ buy }) => buy),
      options.range ?? {},
      agent.config.timeZone,
    ),
    currency,
    aggregated_totals: total && {
      ...pick(metricsView(total), [
        'impressions',
        'spend',
        'clicks',
        'views',
        'completed_views',
        'conversions',
      ]),
      media_buy_count: read.length,
    },
    media_buy_deliveries: read.map(({ buy, delivery }) => buyReport(agent, buy, delivery, options)),
    errors: errors.length > 0 ? errors : undefined,
    sandbox: (read.length > 0 && read.every(({ buy }) => buy.sandbox)) || undefined,
  };
}
