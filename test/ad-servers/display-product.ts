/** The example tenant's display product, on another ad server. */
export const displayProduct = (adServer: object) => ({
  id: 'homepage-display',
  name: 'Homepage display',
  description: 'Banners above the fold on the news front page.',
  deliveryType: 'Guaranteed',
  formats: [{ kind: 'image', width: 300, height: 250 }],
  pricing: [{ id: 'cpm-usd', model: 'cpm', currency: 'USD', fixedPrice: 12.5 }],
  adServer,
});
