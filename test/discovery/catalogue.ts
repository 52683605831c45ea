import { mockAdapter, simulator } from '../../agent/adapters/mock/index.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';

export const STAFF = { id: 'user:ops@harbornews.example', name: 'Ops' };

export const product = (id: string, changes: object = {}) => ({
  id,
  name: id,
  description: 'Run of site.',
  deliveryType: 'NonGuaranteed',
  formats: [{ kind: 'image', width: 300, height: 250 }],
  pricing: [{ id: 'cpm', model: 'cpm', currency: 'USD', fixedPrice: 5 }],
  ...changes,
});

/** The example's homepage-display and sports-preroll, and one product that declares every term. */
export const PRODUCTS = [
  ...EXAMPLE_PRODUCTS,
  product('travel-ctv', {
    name: 'Travel shows on television',
    description: 'Documentaries about mountains and cafés.',
    keywords: ['holiday', '東京旅行'],
    deliveryType: 'Guaranteed',
    channels: ['ctv'],
    countries: ['DE', 'GB'],
    formats: [{ kind: 'video_hosted', durationSeconds: 20 }],
    pricing: [
      { id: 'eur', model: 'cpm', currency: 'EUR', fixedPrice: 30, minSpend: 10_000 },
      {
        id: 'usd',
        model: 'cpv',
        currency: 'USD',
        floorPrice: 0.02,
        viewSeconds: 5,
        guidance: { p50: 0.03 },
        minSpend: 2000,
      },
      { id: 'points', model: 'cpp', currency: 'GBP', fixedPrice: 900, demographic: 'A25-54', minPoints: 10 },
    ],
    monthlyImpressions: 300_000,
    // Midnight in the tenant's zone.
    expiresAt: '2099-01-01T05:00:00Z',
    exclusivity: 'category',
    videoPlacementTypes: ['instream'],
    enforcedPolicies: ['uk_hfss'],
    allowedActions: [
      { action: 'cancel', requiresApproval: true, statuses: ['active'], respondWithin: 'PT4H' },
    ],
    measurementTerms: {
      vendor: 'counter.example',
      maxVariancePercent: 10,
      window: 'c7',
      remedies: ['credit'],
    },
    performanceStandards: [
      { metric: 'viewability', threshold: 0.7, standard: 'mrc', vendor: 'counter.example' },
      { metric: 'ivt', threshold: 0.05, vendor: 'counter.example' },
    ],
    optimization: {
      metrics: ['reach'],
      reachUnits: ['households'],
      conversionTargets: ['cost_per'],
      maxGoals: 2,
    },
    creativePolicy: { requireProvenance: { disclosure: true } },
    reporting: { delayMinutes: 90, windows: [{ id: 'c7', days: 7 }] },
    placements: [{ id: 'break', name: 'First break' }],
  }),
];

export const idsOf = (answer: any): string[] => answer.products.map((one: any) => one.product_id);
export const brief = (text: string, more: object = {}) => ({ buying_mode: 'brief', brief: text, ...more });
export const wholesale = (more: object = {}) => ({ buying_mode: 'wholesale', ...more });
export const refine = (...entries: object[]) => ({ buying_mode: 'refine', refine: entries });

/** The simulator, with other capabilities or further methods. */
export const adapterWith = (capabilities: object, methods: object = {}): any => ({
  adapter: { ...mockAdapter, capabilities: { ...mockAdapter.capabilities, ...capabilities } },
  server: { ...simulator, ...methods },
});

export const COUNTRIES_ONLY = {
  countries: true,
  regions: false,
  metros: [],
  postalAreas: ['de_plz'],
  other: [],
};
