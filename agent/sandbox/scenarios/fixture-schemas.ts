import { PRICING_MODELS } from '../../../crds/tenant/product.ts';
import { SEEDABLE_CHANNELS } from '../seeds/product.ts';

// A fixture may hold any field of a product. These are the ones that discovery and booking compute with.

export const fixtureId = { type: 'string', pattern: '^[!-~]{1,128}$' };
const text = { type: 'string' };
const amount = { type: 'number', minimum: 0, maximum: 1e12 };
const listOf = (items: object): object => ({ type: 'array', maxItems: 100, items });
const someOf = (items: object): object => ({ ...listOf(items), minItems: 1 });
const object = (properties: object = {}, required: string[] = []): object => ({
  type: 'object',
  properties,
  required,
});

export const pricingFixture = object({
  pricing_option_id: fixtureId,
  pricing_model: { enum: PRICING_MODELS },
  currency: { type: 'string', pattern: '^[A-Z]{3}$' },
  fixed_price: amount,
  floor_price: amount,
  rate: amount,
  min_spend_per_package: amount,
  price_guidance: { type: 'object', additionalProperties: amount },
  parameters: object(),
});

const textLists = [
  'video_placement_types',
  'audio_distribution_types',
  'sponsored_placement_types',
  'social_placement_surfaces',
  'enforced_policies',
];
const formatId = object({ id: text, agent_url: { type: 'string', format: 'uri' } }, ['id']);

export const productFixture = object({
  name: text,
  description: text,
  delivery_type: { enum: ['guaranteed', 'non_guaranteed'] },
  channels: listOf({ enum: SEEDABLE_CHANNELS }),
  publisher_properties: someOf(object({ publisher_domain: text }, ['publisher_domain'])),
  format_ids: someOf(formatId),
  format_options: someOf(
    object({ format_kind: text, params: object(), v1_format_ref: listOf(formatId) }, [
      'format_kind',
      'params',
    ]),
  ),
  pricing_options: listOf(pricingFixture),
  reporting_capabilities: object({
    available_metrics: listOf(text),
    vendor_metrics: listOf(object()),
    measurement_windows: listOf(object()),
  }),
  allowed_actions: listOf(
    object({ action: text, modes: someOf(text), allowed_statuses: listOf(text) }, ['action', 'modes']),
  ),
  performance_standards: listOf(object()),
  measurement_terms: object(),
  metric_optimization: object({ supported_metrics: listOf(text) }, ['supported_metrics']),
  conversion_tracking: object(),
  creative_policy: object({ accepted_verifiers: listOf(object({ agent_url: text }, ['agent_url'])) }),
  placements: listOf(object()),
  signal_targeting_options: listOf(object({ pricing_options: listOf(object()) })),
  expires_at: { type: 'string', format: 'date-time' },
  ...Object.fromEntries(textLists.map((field) => [field, listOf(text)])),
});
