import { livePackages } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { unsupported } from '../../model/errors.ts';

/** Those that a report can hold, other than `impressions` and `spend`, which AdCP requires of every report. */
const OPTIONAL_METRICS =
  `clicks ctr views completed_views completion_rate conversions conversion_value cost_per_click
  cost_per_acquisition roas grps reach frequency viewability`.split(/\s+/);

/** Each must be one that some package's product reports. */
export function checkRequestedMetrics(buy: MediaBuy): void {
  const available = new Set(
    livePackages(buy).flatMap(
      ({ product }) =>
        (product.offer.reporting_capabilities as { available_metrics?: string[] } | undefined)
          ?.available_metrics ?? [],
    ),
  );
  for (const [index, metric] of (buy.reportingWebhook?.requested_metrics ?? []).entries()) {
    if (metric !== 'impressions' && metric !== 'spend' && !available.has(metric))
      throw unsupported(
        `reporting_webhook.requested_metrics[${index}]`,
        `is ${metric}, which is not among the products' available_metrics`,
      );
  }
}

/** A view of figures without the metrics that were not asked for. With no list, all were. */
export function onlyRequested(
  view: Record<string, unknown>,
  requested: string[] | undefined,
): Record<string, unknown> {
  if (!requested) return view;
  return Object.fromEntries(
    Object.entries(view).filter(([name]) => requested.includes(name) || !OPTIONAL_METRICS.includes(name)),
  );
}
