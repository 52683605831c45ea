import type { InventoryItem, ProductSuggestion } from '../model/ad-server/records.ts';

/** With no known size, the format has none either, and a person fills it in. */
export function suggestDisplayProduct(
  item: InventoryItem,
  adServer: Record<string, unknown>,
): ProductSuggestion {
  return {
    name: item.name.slice(0, 200),
    description: `Display ads in ${item.path ?? item.name}.`,
    formats: item.sizes?.length
      ? item.sizes.map((size) => ({ kind: 'image', ...size }))
      : [{ kind: 'image' }],
    adServer,
  };
}
