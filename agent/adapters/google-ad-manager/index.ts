import {
  googleAdManagerConnection,
  googleAdManagerProduct,
} from '../../../crds/adapters/google-ad-manager.ts';
import type { PricingModel } from '../../../crds/tenant/product.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import type { PostalSystem } from '../../model/ad-server/records.ts';
import { Api, createLink } from './api.ts';
import { associateCreatives } from './associations.ts';
import { createTokenSource } from './auth.ts';
import { abandonBuy, createBuy, stop, updateBuy } from './booking.ts';
import { uploadCreative } from './creatives.ts';
import { readDelivery } from './delivery.ts';
import { discoverInventory, forecast, inventoryOf, suggestProduct } from './inventory.ts';
import { traffickerOf } from './orders.ts';
import { MODELS } from './pricing.ts';
import { reconciler } from './reconciler.ts';
import type { Network } from './resources.ts';
import { readSnapshots, readStatus } from './status.ts';
import { POSTAL_COUNTRIES } from './targeting/places.ts';

async function checkConnection(api: Api): Promise<void> {
  const { timeZone } = await api.get<Network>(api.root);
  await api.get(await traffickerOf(api));
  if (timeZone !== api.call.tenant.timeZone)
    api.call.log.warn(
      { timeZone },
      "The network's time zone is not the tenant's, which makes its reports slower.",
    );
}

export const googleAdManagerAdapter = defineAdapter({
  name: 'googleAdManager',
  connectionSchema: googleAdManagerConnection,
  productSchema: googleAdManagerProduct,
  capabilities: {
    defaultChannels: ['display'],
    deliveryMeasurement: {
      provider: 'Google Ad Manager',
      notes: "The ad server's own counts, with viewability from Active View.",
    },
    pricingModels: Object.keys(MODELS) as PricingModel[],
    formatKinds: ['image', 'html5', 'display_tag', 'video_hosted', 'video_vast', 'audio_hosted'],
    inventoryLabel: 'Ad unit',
    inventorySync: true,
    inventoryProfiles: true,
    customTargeting: true,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: false,
    reportsUnits: true,
    targeting: {
      countries: true,
      regions: true,
      metros: ['nielsen_dma'],
      postalAreas: Object.keys(POSTAL_COUNTRIES) as PostalSystem[],
      other: [
        'frequency_cap',
        'device_type',
        'device_type_exclude',
        'axe_include_segment',
        'axe_exclude_segment',
      ],
    },
  },
  connect(connection, { secret }) {
    const link = createLink(connection, createTokenSource(connection, secret));
    return {
      createBuy: (call, buy) => createBuy(new Api(link, call), buy),
      updateBuy: (call, buy, previous) => updateBuy(new Api(link, call), buy, previous),
      stop: (call, buy) => stop(new Api(link, call), buy),
      abandonBuy: (call, buy) => abandonBuy(new Api(link, call), buy),
      uploadCreative: (call, creative) => uploadCreative(new Api(link, call), creative),
      associateCreatives: (call, buy) => associateCreatives(new Api(link, call), buy),
      readStatus: (call, buy) => readStatus(new Api(link, call), buy),
      readDelivery: (call, buy, range) => readDelivery(new Api(link, call), buy, range),
      takePerformanceIndex: async () => 'unsupported',
      discoverInventory: (call) => discoverInventory(new Api(link, call)),
      inventoryOf,
      suggestProduct,
      forecast: (call, query) => forecast(new Api(link, call), query),
      readSnapshots: (call, buy) => readSnapshots(new Api(link, call), buy),
      reconciler: reconciler(link),
      checkConnection: (call) => checkConnection(new Api(link, call)),
    };
  },
});
