import { kevelConnection, kevelProduct } from '../../../crds/adapters/kevel.ts';
import { SELLABLE } from '../../../crds/adapters/sellable.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import { advertiserIds } from '../advertisers.ts';
import { withTagAsMarkup, withTrackersInTag } from '../display-creative.ts';
import { misconfigured } from '../refusals.ts';
import { KevelApi } from './api.ts';
import { campaigns } from './campaigns.ts';
import { associateCreatives, uploadCreative } from './creatives.ts';
import { Flights } from './flights.ts';
import { withImportedFlights } from './imported-flights.ts';
import { inventory } from './inventory.ts';
import { Atlas } from './places.ts';
import { reconciler } from './reconciler.ts';
import { readDelivery, readSnapshots } from './reports.ts';
import { readStatus } from './status.ts';

/** In a tag, Kevel replaces this with a link that counts the click and leads to the creative's `Url`. */
const CLICK_MACRO = '{{url}}';

export const kevelAdapter = defineAdapter({
  name: 'kevel',
  connectionSchema: kevelConnection,
  productSchema: kevelProduct,
  capabilities: {
    ...SELLABLE.kevel,
    defaultChannels: ['display'],
    deliveryMeasurement: { provider: 'Kevel' },
    inventoryLabel: 'Zone',
    inventorySync: true,
    inventoryProfiles: true,
    customTargeting: true,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: false,
    reportsUnits: true,
    exactPauses: true,
    targeting: {
      countries: true,
      regions: true,
      metros: ['nielsen_dma'],
      postalAreas: [],
      other: ['frequency_cap'],
    },
  },
  connect(connection, { secret }) {
    const { priorityId, currency } = connection;
    const apiKey = secret(connection.apiKeySecretRef).trim();
    if (!apiKey) throw new Error('The Secret key that apiKeySecretRef names is empty.');
    const api = new KevelApi(connection, apiKey);
    const advertiserIdOf = advertiserIds('Kevel', {
      search: async (call, marker) =>
        (await api.list(call, '/v1/advertiser/search', { advertiserName: `%${marker}%` })).map(
          ({ Id, Title }) => ({
            id: Number(Id),
            name: String(Title),
          }),
        ),
      create: (call, Title) => api.create(call, '/v1/advertiser', { Title, IsActive: true }),
    });
    return {
      ...campaigns({ api, flights: new Flights(api, new Atlas(api), priorityId), currency, advertiserIdOf }),
      ...inventory(api, priorityId),
      reconciler: reconciler(api, currency),
      convertCreative: async (_, creative) =>
        withTrackersInTag(withTagAsMarkup(creative), creative.clickUrl && CLICK_MACRO),
      uploadCreative: async (call, creative) =>
        uploadCreative(api, call, await advertiserIdOf(call), creative),
      associateCreatives: (call, buy) => associateCreatives(api, call, buy),
      readStatus: (call, buy) => readStatus(api, call, buy),
      readDelivery: async (call, buy, range) =>
        readDelivery(api, call, await withImportedFlights(api, call, buy), range),
      readSnapshots: async (call, buy) => readSnapshots(api, call, await withImportedFlights(api, call, buy)),
      takePerformanceIndex: async () => 'unsupported',
      async checkConnection(call) {
        if (!(await api.get(call, 'priority', priorityId)))
          throw misconfigured(`Kevel has no priority ${priorityId}.`);
      },
    };
  },
});
