import type { ProductSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { creativePolicyOf } from './creative-policy.ts';

type Terms = Record<string, unknown>;

const actionsOf = ({ allowedActions }: ProductSpec): Terms[] | undefined =>
  allowedActions?.map(({ action, requiresApproval, statuses, respondWithin, completeWithin, termsRef }) => ({
    action,
    modes: [requiresApproval ? 'requires_approval' : 'self_serve'],
    allowed_statuses: statuses,
    sla: (respondWithin ?? completeWithin) && { response_max: respondWithin, completion_max: completeWithin },
    terms_ref: termsRef,
  }));

const measurementOf = ({ measurementTerms: terms }: ProductSpec): Terms | undefined =>
  terms && {
    billing_measurement: {
      vendor: { domain: terms.vendor },
      max_variance_percent: terms.maxVariancePercent,
      measurement_window: terms.window,
    },
    makegood_policy: terms.remedies && { available_remedies: terms.remedies },
  };

export const optimizationOf = ({ optimization: goals }: Pick<ProductSpec, 'optimization'>): Terms => ({
  metric_optimization: goals?.metrics && {
    supported_metrics: goals.metrics,
    supported_targets: goals.metricTargets,
    supported_reach_units: goals.reachUnits ?? (goals.metrics.includes('reach') ? ['devices'] : undefined),
    supported_view_durations: goals.viewDurations,
  },
  conversion_tracking: goals?.conversionTargets && { supported_targets: goals.conversionTargets },
  max_optimization_goals: goals?.maxGoals,
});

/** The tenant's policy still holds for the library, so a product can only add to it. */
function policyOf(agent: Agent, spec: ProductSpec): Terms | undefined {
  const own = spec.creativePolicy?.requireProvenance;
  if (!own) return creativePolicyOf(agent);
  const { requireProvenance: base = own, verifiers = [] } = agent.config.creativePolicy ?? {};
  const requireProvenance = {
    digitalSourceType: own.digitalSourceType || base.digitalSourceType,
    disclosure: own.disclosure || base.disclosure,
    embedded: own.embedded || base.embedded,
  };
  return creativePolicyOf({
    ...agent,
    config: { ...agent.config, creativePolicy: { requireProvenance, verifiers } },
  });
}

/** A product's terms in AdCP's words. What it does not declare is `undefined`. */
export const termsOf = (agent: Agent, spec: ProductSpec): Terms => ({
  allowed_actions: actionsOf(spec),
  measurement_terms: measurementOf(spec),
  performance_standards: spec.performanceStandards?.map((standard) => ({
    ...standard,
    vendor: { domain: standard.vendor },
  })),
  ...optimizationOf(spec),
  creative_policy: policyOf(agent, spec),
  placements: spec.placements?.map(({ id, name, description }) => ({
    kind: 'seller_inline',
    placement_id: id,
    name,
    description,
    mode: 'included',
  })),
  exclusivity: spec.exclusivity,
  video_placement_types: spec.videoPlacementTypes,
  audio_distribution_types: spec.audioDistributionTypes,
  enforced_policies: spec.enforcedPolicies,
});
