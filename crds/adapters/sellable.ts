import type { FormatKind, PricingModel, ProductSpec } from '../tenant/product.ts';

export interface Sellable {
  pricingModels: PricingModel[];
  formatKinds: FormatKind[];
}

/** Here, and not in the adapters, so that the operator can check a product without loading one. */
export const SELLABLE = {
  googleAdManager: {
    pricingModels: ['cpm', 'vcpm', 'cpc', 'cpcv', 'flat_rate'],
    formatKinds: ['image', 'html5', 'display_tag', 'video_hosted', 'video_vast', 'audio_hosted'],
  },
  kevel: { pricingModels: ['cpm', 'cpc', 'flat_rate'], formatKinds: ['image', 'display_tag'] },
  broadstreet: { pricingModels: ['cpm', 'flat_rate'], formatKinds: ['image', 'display_tag'] },
  triton: { pricingModels: ['cpm'], formatKinds: ['audio_hosted', 'video_hosted'] },
} satisfies Record<string, Sellable>;

type Sold = Pick<ProductSpec, 'pricing' | 'formats'>;

/**
 * What a product offers that its ad server could not book. Paths start at the product.
 * `capabilities` is for an adapter that is loaded; without it, only those in `SELLABLE` are checked.
 */
export function unsellableParts(
  product: Sold,
  { kind, connection }: { kind: string; connection: unknown },
  capabilities = (SELLABLE as Partial<Record<string, Sellable>>)[kind],
): { path: (string | number)[]; message: string }[] {
  if (!capabilities) return [];
  const outside = (
    path: (string | number)[],
    value: string,
    allowed: string[],
  ): ReturnType<typeof unsellableParts> =>
    allowed.includes(value)
      ? []
      : [{ path, message: `The ${kind} adapter cannot book ${value}, only ${allowed.join(', ')}.` }];
  const { currency } = (kind === 'kevel' ? connection : {}) as { currency?: string };
  return [
    ...product.pricing.flatMap((price, index) => [
      ...outside(['pricing', index, 'model'], price.model, capabilities.pricingModels),
      ...outside(['pricing', index, 'currency'], price.currency, [currency ?? price.currency]),
    ]),
    ...product.formats.flatMap((format, index) =>
      outside(['formats', index, 'kind'], format.kind, capabilities.formatKinds),
    ),
  ];
}
