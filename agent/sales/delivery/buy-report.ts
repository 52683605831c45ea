import type { Agent } from '../../agent.ts';
import type { DayRange, DeliveryRow, FrequencyCap } from '../../model/ad-server/records.ts';
import { isMakeBelieve, rateOf, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { addDays, firstOfMonth, firstOfNextMonth, startOfDay } from '../../model/calendar.ts';
import { publicId } from '../../model/ids.ts';
import { pick } from '../../model/json.ts';
import { toNumber } from '../../model/money.ts';
import { addUp, metricsView, ratio } from '../books/figures.ts';
import { makeBelieveFields } from '../buys/views/answers.ts';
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
  return [...Map.groupBy(rows, ({ day }) => (size === 'daily' ? day : firstOfMonth(day)))].map(
    ([first, group]) => ({
      window_start: startOfDay(first, timeZone).toISOString(),
      window_end: startOfDay(
        size === 'daily' ? addDays(first, 1) : firstOfNextMonth(first),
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

/** One entry of `media_buy_deliveries`. */
export function buyReport(agent: Agent, buy: MediaBuy, delivery: Delivery, options: ReportOptions): View {
  const rows = within(delivery.rows, options.range);
  const total = addUp(rows, buy.currency);
  const models = new Set(buy.packages.map(({ pricing }) => pricing.pricing_model));
  const reach = isMakeBelieve(buy) ? simulatedReach(buy, total.impressions) : undefined;
  return {
    media_buy_id: publicId(buy.id),
    status: delivery.asOf ? buy.status : 'reporting_delayed',
    currency: buy.currency,
    as_of: delivery.asOf,
    ...makeBelieveFields(buy),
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
    windows:
      options.windows &&
      windowsOf(rows, buy.currency, options.windows, timeZoneOf(buy, agent.config.timeZone)),
  };
}
