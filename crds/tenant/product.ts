import { z } from 'zod';
import { amount, currency, id, text } from '../fields.ts';
import { exactlyOneOf, rule, uniqueBy } from '../rule.ts';
import { capacitySpec } from './capacity.ts';
import { productTerms } from './product-terms.ts';
import { propertyId } from './property.ts';

export const CHANNELS = [
  'display',
  'olv',
  'social',
  'search',
  'ctv',
  'linear_tv',
  'radio',
  'streaming_audio',
  'podcast',
  'dooh',
  'ooh',
  'print',
  'cinema',
  'email',
  'gaming',
  'retail_media',
  'influencer',
  'affiliate',
  'product_placement',
  'sponsored_intelligence',
] as const;
export const FORMAT_KINDS = [
  'image',
  'html5',
  'display_tag',
  'video_hosted',
  'video_vast',
  'audio_hosted',
  'audio_daast',
  'native_in_feed',
] as const;
export const PRICING_MODELS = ['cpm', 'vcpm', 'cpc', 'cpcv', 'cpv', 'cpp', 'flat_rate'] as const;

export type Channel = (typeof CHANNELS)[number];
export type FormatKind = (typeof FORMAT_KINDS)[number];
export type PricingModel = (typeof PRICING_MODELS)[number];

export const formatSpec = z
  .strictObject({
    kind: z.enum(FORMAT_KINDS).describe('The AdCP canonical format.'),
    width: z.int().min(1).max(20_000).optional().describe('Width in pixels.'),
    height: z.int().min(1).max(20_000).optional().describe('Height in pixels.'),
    durationSeconds: z.int().min(1).max(3600).optional().describe('Length of a video or audio ad.'),
  })
  .check(
    rule({
      message: 'give width and height together',
      cel: 'has(self.width) == has(self.height)',
      holds: ({ width, height }) => (width === undefined) === (height === undefined),
    }),
  );
export type FormatSpec = z.infer<typeof formatSpec>;

export const pricingSpec = z
  .strictObject({
    id: id.describe('The pricing_option_id that buyers send.'),
    model: z.enum(PRICING_MODELS).describe('What the price pays for.'),
    currency: currency.describe('Currency of the prices and of budgets that use this option.'),
    fixedPrice: amount.optional().describe('The price. For an auction, give floorPrice instead.'),
    floorPrice: amount.optional().describe('The lowest bid accepted in an auction.'),
    minSpend: amount.optional().describe('The smallest package budget for this option.'),
    guidance: z
      .strictObject({
        p25: amount.optional().describe('A quarter of winning bids are below this.'),
        p50: amount.optional().describe('The median winning bid.'),
        p75: amount.optional().describe('Three quarters are below this.'),
        p90: amount.optional().describe('Nine in ten are below this.'),
      })
      .optional()
      .describe('What wins the auction.'),
    demographic: text(64)
      .optional()
      .describe('For cpp: the audience whose rating points are sold. Default: P2+.'),
    minPoints: z.number().min(0).max(100_000).optional().describe('For cpp: the fewest points sold.'),
    viewSeconds: z
      .int()
      .min(1)
      .max(3600)
      .optional()
      .describe('For cpv: the seconds that make a view. Default: 2.'),
  })
  .check(exactlyOneOf(['fixedPrice', 'floorPrice']));
export type PricingSpec = z.infer<typeof pricingSpec>;

export const adServerSettings = z.record(z.string(), z.unknown());

export const productSpec = z.strictObject({
  id: id.describe('The product_id that buyers send.'),
  name: text(200).describe('Name shown to buyers.'),
  description: text(4000).describe('What is sold. Briefs are matched against this text.'),
  deliveryType: z.enum(['Guaranteed', 'NonGuaranteed']).describe('Whether the inventory is reserved.'),
  channels: z.array(z.enum(CHANNELS)).max(20).optional().describe("Media channels. Default: the adapter's."),
  countries: z
    .array(
      z
        .string()
        .length(2)
        .regex(/^[A-Z]{2}$/, 'must be an ISO 3166-1 code such as US'),
    )
    .max(250)
    .optional()
    .describe('Countries that the product reaches. Left out: all.'),
  visibleTo: z.array(id).max(200).optional().describe('Advertisers that may see and buy it. Left out: all.'),
  formats: z.array(formatSpec).min(1).max(50).describe('Creative formats accepted.'),
  pricing: z.array(pricingSpec).min(1).max(20).check(uniqueBy('id')).describe('Ways to buy it.'),
  keywords: z
    .array(text(100))
    .max(50)
    .optional()
    .describe('Further words that briefs are matched against. Not shown.'),
  properties: z
    .array(propertyId)
    .min(1)
    .max(200)
    .optional()
    .describe("The tenant's properties on which it runs. Left out: all."),
  expiresAt: z.iso.datetime({ offset: true }).max(40).optional().describe('When it goes off sale.'),
  monthlyImpressions: z
    .int()
    .min(0)
    .max(1e12)
    .optional()
    .describe(
      'Your estimate of the impressions available in 30 days, shown as its forecast. Selling more warns staff.',
    ),
  capacity: capacitySpec.optional().describe('What guaranteed buys cannot oversell. Left out: no limit.'),
  ...productTerms,
  inventoryProfile: id
    .optional()
    .describe('An inventory profile whose adServer settings this product starts from.'),
  adServer: adServerSettings
    .optional()
    .describe("Where it runs, checked against the adapter's product schema."),
});
export type ProductSpec = z.infer<typeof productSpec>;

export const inventoryProfileSpec = z.strictObject({
  id: id.describe('The name that products refer to.'),
  description: text(1000).optional().describe('What the profile covers.'),
  adServer: adServerSettings.describe(
    "Settings shared by the products that name it. A product's own keys win.",
  ),
});
export type InventoryProfileSpec = z.infer<typeof inventoryProfileSpec>;

/** A product's ad-server settings, laid over those of its inventory profile. */
export function adServerSettingsOf(
  product: ProductSpec,
  profiles: InventoryProfileSpec[],
): Record<string, unknown> {
  return {
    ...profiles.find((profile) => profile.id === product.inventoryProfile)?.adServer,
    ...product.adServer,
  };
}
