import { z } from 'zod';
import { id, objectName, text } from '../fields.ts';
import { uniqueBy } from '../rule.ts';
import { creativePolicySpec } from './creative-policy.ts';

/** A list of AdCP's own words, which buyers see as they are written here. */
const some = <const Values extends readonly [string, ...string[]]>(values: Values) =>
  z.array(z.enum(values)).min(1).max(values.length);

const flag = (description: string) => z.boolean().optional().describe(description);
const vendor = objectName.describe("The measurement vendor's domain.");
const isoDuration = text(32).regex(
  /^P(\d+D(T(\d+H(\d+M)?|\d+M))?|T(\d+H(\d+M)?|\d+M))$/,
  'must be an ISO 8601 duration in days, hours and minutes, such as PT4H or P2D',
);

export const BUY_ACTIONS = [
  'pause',
  'resume',
  'cancel',
  'extend_flight',
  'shorten_flight',
  'update_flight_dates',
  'increase_budget',
  'decrease_budget',
  'reallocate_budget',
  'update_targeting',
  'update_pacing',
  'update_frequency_caps',
  'replace_creative',
  'update_creative_assignments',
  'remove_creative',
  'add_packages',
  'remove_packages',
] as const;

const allowedAction = z.strictObject({
  action: z.enum(BUY_ACTIONS).describe('The change.'),
  requiresApproval: flag('A person must agree to it.'),
  statuses: some(['pending_creatives', 'pending_start', 'active', 'paused'])
    .optional()
    .describe('The states of a buy in which it is allowed. Left out: all.'),
  respondWithin: isoDuration.optional().describe('The longest wait for an answer.'),
  completeWithin: isoDuration.optional().describe('The longest wait until it takes effect.'),
  termsRef: text(256).optional().describe('Where its commercial terms are written.'),
});

const measurementTerms = z.strictObject({
  vendor: vendor.describe('Domain of the party whose count is billed.'),
  maxVariancePercent: z
    .number()
    .min(0)
    .max(99)
    .optional()
    .describe('The gap between counts that is tolerated.'),
  window: text(64).optional().describe('The measurement window that is billed, such as c7.'),
  remedies: some(['additional_delivery', 'credit', 'invoice_adjustment'])
    .optional()
    .describe('Makegoods on offer.'),
});

const performanceStandard = z.strictObject({
  metric: z
    .enum(['viewability', 'ivt', 'completion_rate', 'brand_safety', 'attention_score'])
    .describe('What is measured.'),
  threshold: z.number().min(0).max(1).describe('The lowest rate promised; for ivt, the highest.'),
  standard: z.enum(['mrc', 'groupm']).optional().describe('The definition of viewability.'),
  vendor,
});

export const OPTIMIZATION_METRICS = [
  'clicks',
  'views',
  'completed_views',
  'viewed_seconds',
  'engagements',
  'follows',
  'saves',
  'profile_visits',
  'reach',
] as const;
export const REACH_UNITS = ['individuals', 'households', 'devices', 'accounts', 'cookies'] as const;
export const METRIC_TARGETS = ['cost_per', 'threshold_rate'] as const;
export const CONVERSION_TARGETS = ['cost_per', 'per_ad_spend', 'maximize_value'] as const;

const optimization = z.strictObject({
  metrics: some(OPTIMIZATION_METRICS).optional().describe('Metrics that a goal may name.'),
  metricTargets: some(METRIC_TARGETS).optional().describe('Targets that a metric goal may set.'),
  reachUnits: some(REACH_UNITS).optional().describe('Units of a reach goal.'),
  viewDurations: z
    .array(z.int().min(1).max(3600))
    .min(1)
    .max(10)
    .optional()
    .describe('Seconds after which a view may count as completed.'),
  conversionTargets: some(CONVERSION_TARGETS).optional().describe('Targets that a conversion goal may set.'),
  maxGoals: z.int().min(1).max(20).optional().describe('The most goals on one package.'),
});

const reporting = z.strictObject({
  metrics: some([
    'impressions',
    'spend',
    'clicks',
    'ctr',
    'views',
    'completed_views',
    'completion_rate',
    'viewability',
    'grps',
    'reach',
    'frequency',
    'conversions',
    'conversion_value',
  ])
    .optional()
    .describe('Metrics promised in reports. Default: those that its formats and prices imply.'),
  delayMinutes: z.int().min(0).max(43_200).optional().describe('How far reports lag behind delivery.'),
  windows: z
    .array(
      z.strictObject({
        id: id.describe('The name that measurement terms use, such as c7.'),
        days: z.int().min(0).max(365).describe('Days over which it accumulates.'),
      }),
    )
    .min(1)
    .max(10)
    .optional()
    .describe('Measurement windows.'),
});

const placement = z.strictObject({
  id: id.describe('The placement_id that buyers see.'),
  name: text(200).describe('Name shown to buyers.'),
  description: text(1000).optional().describe('Where it is.'),
});

/** What a product promises and allows, beyond its formats and prices. */
export const productTerms = {
  allowedActions: z
    .array(allowedAction)
    .min(1)
    .max(17)
    .check(uniqueBy('action'))
    .optional()
    .describe('The changes that buyers may make after booking. Left out: all.'),
  measurementTerms: measurementTerms.optional().describe('Whose count is billed, and the makegoods.'),
  performanceStandards: z.array(performanceStandard).min(1).max(10).optional().describe('Rates promised.'),
  optimization: optimization.optional().describe('Goals accepted, where the adapter takes them.'),
  creativePolicy: creativePolicySpec
    .pick({ requireProvenance: true })
    .optional()
    .describe("Rules for creatives, on top of the tenant's."),
  reporting: reporting.optional().describe('What reports hold.'),
  placements: z
    .array(placement)
    .min(1)
    .max(50)
    .check(uniqueBy('id'))
    .optional()
    .describe('The positions that it includes.'),
  exclusivity: z
    .enum(['none', 'category', 'exclusive'])
    .optional()
    .describe('Who is kept out while an advertiser has it: those of the same industry, or all others.'),
  videoPlacementTypes: some(['instream', 'accompanying_content', 'interstitial', 'standalone'])
    .optional()
    .describe('Where its video plays.'),
  audioDistributionTypes: some([
    'music_streaming_service',
    'fm_am_broadcast',
    'podcast',
    'catch_up_radio',
    'web_radio',
    'video_game',
    'text_to_speech',
  ])
    .optional()
    .describe('How its audio is distributed.'),
  enforcedPolicies: z
    .array(id)
    .min(1)
    .max(20)
    .optional()
    .describe('AdCP registry policies that you enforce on it.'),
  propertyTargeting: flag('Buyers may narrow it with a property list. Default: if the adapter can.'),
  collectionTargeting: flag('Buyers may narrow it with a collection list. Default: if the adapter can.'),
};
