import { broadstreetConnection, broadstreetProduct } from '../../../crds/adapters/broadstreet.ts';
import { SELLABLE } from '../../../crds/adapters/sellable.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import { advertiserIds } from '../advertisers.ts';
import { withTagAsMarkup, withTrackersInTag } from '../display-creative.ts';
import { misconfigured } from '../refusals.ts';
import { suggestDisplayProduct } from '../suggestion.ts';
import { BroadstreetApi } from './api.ts';
import type { Named } from './api.ts';
import { campaigns } from './campaigns.ts';
import { associateCreatives, uploadCreative } from './creatives.ts';
import { reconciler } from './reconciler.ts';
import { readDelivery } from './reports.ts';
import { readStatus } from './status.ts';

export const broadstreetAdapter = defineAdapter({
  name: 'broadstreet',
  connectionSchema: broadstreetConnection,
  productSchema: broadstreetProduct,
  capabilities: {
    ...SELLABLE.broadstreet,
    defaultChannels: ['display'],
    deliveryMeasurement: {
      provider: 'Broadstreet',
      notes: 'Spend is worked out from views at the booked price.',
    },
    inventoryLabel: 'Zone',
    inventorySync: true,
    inventoryProfiles: true,
    customTargeting: false,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: false,
    reportsUnits: true,
    exactPauses: true,
    targeting: { countries: false, regions: false, metros: [], postalAreas: [], other: [] },
  },
  connect(connection, { secret }) {
    const token = secret(connection.accessTokenSecretRef).trim();
    if (!token) throw new Error('The Secret key that accessTokenSecretRef names is empty.');
    const api = new BroadstreetApi(connection, token);
    const network = { network_id: connection.networkId };
    const advertiserIdOf = advertiserIds('Broadstreet', {
      search: (call) => api.list(call, 'advertiser', network),
      create: (call, name) => api.create(call, 'advertiser', network, { name }),
    });
    return {
      ...campaigns(api, advertiserIdOf),
      convertCreative: async (_, creative) => withTrackersInTag(withTagAsMarkup(creative)),
      uploadCreative: async (call, creative) =>
        uploadCreative(api, call, await advertiserIdOf(call), creative),
      associateCreatives: (call, buy) => associateCreatives(api, call, buy),
      readStatus: (call, buy) => readStatus(api, call, buy),
      readDelivery: (call, buy, range) => readDelivery(api, call, buy, range),
      takePerformanceIndex: async () => 'unsupported',
      reconciler: reconciler(api, advertiserIdOf),
      async *discoverInventory(call) {
        const zones = await api.list<Named>(call, 'zone', network);
        yield zones.map(({ id, name }) => ({ kind: 'zone', id: String(id), name }));
      },
      inventoryOf: ({ zoneIds }) => zoneIds.map((id) => ({ kind: 'zone', id })),
      suggestProduct: (item) => suggestDisplayProduct(item, { zoneIds: [item.id] }),
      async checkConnection(call) {
        const networks = await api.list(call, 'network');
        if (!networks.some(({ id }) => String(id) === connection.networkId))
          throw misconfigured(`The Broadstreet token has no access to network ${connection.networkId}.`);
      },
    };
  },
});
