import { manualConnection, manualProduct } from '../../../crds/adapters/manual.ts';
import type { ManualProduct } from '../../../crds/adapters/manual.ts';
import { FORMAT_KINDS, PRICING_MODELS } from '../../../crds/tenant/product.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import { METRO_SYSTEMS, POSTAL_SYSTEMS } from '../../model/ad-server/records.ts';
import type { AdPackage } from '../../model/ad-server/records.ts';
import { formatMoney } from '../../model/money.ts';
import { enteredByHand } from '../by-hand.ts';
import type { Entry } from '../by-hand.ts';
import { labelOf, markedName } from '../markers.ts';

const CREATE =
  'Create the order and each line as below. A line with no creative must not serve: another task will bring its creatives. ' +
  "Then hand this task back with the ad server's id for the order and for each line.";
const UPDATE =
  'Make each line below match. "changed" lists the fields that differ from what was last entered. ' +
  "Then hand this task back, with the ad server's id for any new line.";

function entryOf(pkg: AdPackage<ManualProduct>): Entry {
  return {
    name: markedName(pkg.productName, pkg.id),
    status: pkg.canceled ? 'canceled' : pkg.paused ? 'paused' : 'active',
    start: pkg.startTime,
    end: pkg.endTime,
    guaranteed: pkg.guaranteed,
    pricingModel: pkg.pricingModel,
    rate: formatMoney(pkg.rate),
    budget: formatMoney(pkg.budget),
    goal: pkg.goal,
    pacing: pkg.pacing,
    placements: pkg.settings.placements,
    notes: pkg.settings.notes,
    formats: pkg.formats,
    targeting: pkg.targeting,
    creatives: pkg.creatives.map(({ adServerId: _, contentHash, ...creative }) => ({
      ...creative,
      name: markedName(creative.name, contentHash),
    })),
  };
}

export const manualAdapter = defineAdapter({
  name: 'manual',
  connectionSchema: manualConnection,
  productSchema: manualProduct,
  capabilities: {
    defaultChannels: ['display'],
    deliveryMeasurement: { provider: "The publisher's ad server", notes: 'Entered by ad operations.' },
    pricingModels: [...PRICING_MODELS],
    formatKinds: [...FORMAT_KINDS],
    inventoryLabel: 'Placement',
    inventorySync: false,
    inventoryProfiles: true,
    customTargeting: false,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: false,
    deliveryEnteredByHand: true,
    targeting: {
      countries: true,
      regions: true,
      metros: [...METRO_SYSTEMS],
      postalAreas: [...POSTAL_SYSTEMS],
      other: ['frequency_cap', 'device_type', 'device_type_exclude'],
    },
  },
  connect({ adServerName = 'the ad server', instructions }) {
    const withOwn = (text: string): string => [text, instructions].filter(Boolean).join('\n\n');
    return enteredByHand<ManualProduct>({
      adServerName,
      nouns: { order: 'order', lines: 'lines' },
      instructions: { create: withOwn(CREATE), update: withOwn(UPDATE) },
      orderOf: ({ advertiser }, buy) => ({
        name: markedName(labelOf(buy), buy.id),
        advertiser: { name: advertiser.name, adServerId: advertiser.adServerId },
        poNumber: buy.poNumber,
        currency: buy.currency,
        start: buy.startTime,
        end: buy.endTime,
      }),
      entryOf: (_, pkg) => entryOf(pkg),
    });
  },
});
