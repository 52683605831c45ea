import type { DeliveryRow } from '../../model/ad-server/records.ts';
import { sum, toNumber } from '../../model/money.ts';

const COUNTS = ['clicks', 'views', 'completedViews', 'viewableImpressions', 'grps', 'conversions'] as const;

export type Figures = Omit<DeliveryRow, 'packageId' | 'day'>;

/** A count that no row reports stays unknown, which is not the same as zero. */
export function addUp(rows: Figures[], currency: string): Figures {
  const total: Figures = {
    impressions: 0,
    spend: sum(
      rows.map(({ spend }) => spend),
      currency,
    ),
  };
  for (const row of rows) {
    total.impressions += row.impressions;
    for (const count of COUNTS) if (row[count] !== undefined) total[count] = (total[count] ?? 0) + row[count];
  }
  const values = rows.flatMap(({ conversionValue }) => conversionValue ?? []);
  return values.length > 0 ? { ...total, conversionValue: sum(values, currency) } : total;
}

/** One row for each package and day. */
export function mergeRows(rows: DeliveryRow[], currency: string): DeliveryRow[] {
  const groups = Map.groupBy(rows, ({ packageId, day }) => `${day} ${packageId}`);
  return [...groups.keys()].sort().flatMap((key) => {
    const group = groups.get(key) ?? [];
    return group[0] ? [{ packageId: group[0].packageId, day: group[0].day, ...addUp(group, currency) }] : [];
  });
}

export const ratio = (part: number | undefined, whole: number | undefined): number | undefined =>
  part === undefined || !whole ? undefined : Number((part / whole).toFixed(6));

/** As AdCP's delivery metrics. */
export function metricsView(figures: Figures): Record<string, unknown> {
  const { impressions, clicks, views, completedViews, viewableImpressions, grps, conversions } = figures;
  const spend = toNumber(figures.spend);
  const value = figures.conversionValue && toNumber(figures.conversionValue);
  const share = (part: number | undefined): number | undefined =>
    ratio(part && Math.min(part, impressions), impressions);
  return {
    impressions,
    spend,
    clicks,
    views,
    grps,
    conversions,
    completed_views: completedViews,
    conversion_value: value,
    roas: ratio(value, spend),
    ctr: share(clicks),
    completion_rate: share(completedViews),
    cost_per_click: ratio(spend, clicks),
    cost_per_acquisition: ratio(spend, conversions),
    viewability:
      viewableImpressions === undefined ? undefined : { viewable_impressions: viewableImpressions },
  };
}
