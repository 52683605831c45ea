import { SELLABLE } from '../../../crds/adapters/sellable.ts';
import { tritonConnection, tritonProduct } from '../../../crds/adapters/triton.ts';
import type { TritonProduct } from '../../../crds/adapters/triton.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import { enteredByHand } from '../by-hand.ts';
import { labelOf, markedName } from '../markers.ts';
import { flightOf } from './flight.ts';
import { checkCreative, checkPackage } from './rules.ts';

const CREATE =
  "Check that the advertiser is Active in TAP and uses the campaign's currency. Create the campaign, then each flight. " +
  'Save a flight before adding its creative; if it has no ad groups yet, another task will bring them. ' +
  "Approve the campaign, and hand this task back with TAP's id for the campaign and for each flight.";
const UPDATE =
  'Make each flight below match. "changed" lists the fields that differ from what was last entered. ' +
  'TAP pauses flights, not campaigns. For a Canceled flight, pause it and end it now: a paused flight still reserves inventory. ' +
  "Then hand this task back, with TAP's id for any new flight.";

/** TAP's booking API is not publicly documented, so this adapter checks a buy by TAP's rules and a person enters it. */
export const tritonAdapter = defineAdapter({
  name: 'triton',
  connectionSchema: tritonConnection,
  productSchema: tritonProduct,
  capabilities: {
    ...SELLABLE.triton,
    defaultChannels: ['streaming_audio', 'podcast'],
    deliveryMeasurement: { provider: 'Triton Digital', notes: 'Entered by ad operations from TAP.' },
    inventoryLabel: 'Station',
    inventorySync: false,
    inventoryProfiles: true,
    customTargeting: true,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: false,
    deliveryEnteredByHand: true,
    targeting: {
      countries: false,
      regions: false,
      metros: ['nielsen_dma'],
      postalAreas: [],
      other: ['frequency_cap'],
    },
  },
  connect: ({ team, trafficker }) =>
    enteredByHand<TritonProduct>({
      adServerName: 'Triton TAP',
      nouns: { order: 'campaign', lines: 'flights' },
      instructions: { create: CREATE, update: UPDATE },
      orderOf: ({ advertiser }, buy) => ({
        name: markedName(labelOf(buy), buy.id),
        externalId: buy.id,
        advertiser: { name: advertiser.name, adServerId: advertiser.adServerId },
        currency: buy.currency,
        team,
        trafficker,
      }),
      entryOf: (_, pkg) => flightOf(pkg),
      checkPackage,
      checkCreative,
    }),
});
