import type { AdapterCapabilities } from '../../model/ad-server/contract.ts';
import type { Package } from '../../model/buy.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';

export interface OptimizationGoal {
  kind: 'metric' | 'event' | 'vendor_metric';
  metric?: string;
  reach_unit?: string;
  view_duration_seconds?: number;
  target?: { kind: string };
  event_sources?: { event_source_id: string; value_field?: string }[];
}

/** For a product that declares none of its own, on an adapter that takes goals. */
export const DEFAULT_OPTIMIZATION = {
  supported_metrics: ['clicks', 'views', 'completed_views', 'viewed_seconds', 'reach'],
  supported_reach_units: ['individuals', 'households', 'devices', 'cookies'],
  supported_view_durations: [2, 6, 15, 30],
  supported_targets: ['cost_per', 'threshold_rate'],
};

export const takesGoals = ({ packageTerms = [] }: AdapterCapabilities): boolean =>
  packageTerms.includes('optimization_goals');

export const goalsOf = ({ terms }: Pick<Package, 'terms'>): OptimizationGoal[] =>
  (terms.optimization_goals ?? []) as OptimizationGoal[];

function assertAmong<T extends string | number>(
  value: T | undefined,
  supported: T[] | undefined,
  field: string,
): void {
  if (value === undefined || !supported || supported.includes(value)) return;
  throw new AdcpError(
    'INVALID_REQUEST',
    `${field} is ${value}, but this product supports ${supported.join(', ')}.`,
    { field },
  );
}

export function checkGoals(capabilities: AdapterCapabilities, pkg: Package, prefix: string): void {
  const goals = goalsOf(pkg);
  const field = `${prefix}optimization_goals`;
  if (goals.length === 0) return;
  if (!takesGoals(capabilities)) throw unsupported(field, 'cannot be pursued on this ad server');
  const { offer } = pkg.product;
  const most = (offer.max_optimization_goals as number | undefined) ?? Infinity;
  if (goals.length > most)
    throw new AdcpError('INVALID_REQUEST', `This product takes at most ${most} optimization goal(s).`, {
      field,
    });
  const can = { ...DEFAULT_OPTIMIZATION, ...(offer.metric_optimization as object | undefined) };
  for (const [index, goal] of goals.entries()) {
    const at = `${field}[${index}]`;
    if (goal.kind === 'vendor_metric')
      throw unsupported(`${at}.kind`, 'is vendor_metric, which this seller does not optimise for');
    if (goal.kind === 'event') {
      const byValue = goal.target?.kind === 'per_ad_spend' || goal.target?.kind === 'maximize_value';
      if (byValue && !goal.event_sources?.some(({ value_field }) => value_field)) {
        throw new AdcpError(
          'INVALID_REQUEST',
          `A ${goal.target?.kind} target needs an event source with a value_field.`,
          { field: `${at}.event_sources[0].value_field` },
        );
      }
      assertAmong(
        goal.target?.kind,
        (offer.conversion_tracking as { supported_targets?: string[] } | undefined)?.supported_targets,
        `${at}.target.kind`,
      );
      continue;
    }
    assertAmong(goal.metric, can.supported_metrics, `${at}.metric`);
    assertAmong(goal.reach_unit, can.supported_reach_units, `${at}.reach_unit`);
    assertAmong(goal.view_duration_seconds, can.supported_view_durations, `${at}.view_duration_seconds`);
    assertAmong(goal.target?.kind, can.supported_targets, `${at}.target.kind`);
  }
}
