import { lastId, N } from './rules.ts';

export const AD_UNIT = '21700000001';
export const VIDEO_AD_UNIT = '21700000002';
export const PLACEMENT = '3100';
export const COMPANY = '4455667';

export const geo = (id: number) => `${N}/geoTargets/${id}`;

const place = (
  id: number,
  displayName: string,
  type: string,
  regionCode: string,
  parents: number[] = [],
) => ({
  name: geo(id),
  displayName,
  type,
  regionCode,
  canonicalParent: parents[0] && geo(parents[0]),
  parentNames: parents.map(geo),
  targetable: regionCode !== 'CU',
});

const size = (width: number, height: number, environmentType = 'BROWSER') => ({
  size: { width, height, sizeType: 'PIXEL' },
  environmentType,
});

export const adUnit = (id: string, displayName: string, adUnitSizes = [size(300, 250), size(728, 90)]) => ({
  name: `${N}/adUnits/${id}`,
  displayName,
  status: 'ACTIVE',
  parentPath: [{ displayName: 'ca-pub-1' }, { displayName: 'News' }],
  adUnitSizes,
});

const tag = (collection: string, id: number, adTagName: string, fields: object) => ({
  name: `${N}/${collection}/${id}`,
  adTagName,
  status: 'ACTIVE',
  ...fields,
});

export interface DayOfDelivery {
  lineItem: string;
  day: string;
  /** When in that day, for a report in another zone. Those with one are added up by day. */
  at?: number;
  impressions: number;
  clicks?: number;
  viewable?: number;
  completes?: number;
  /** In the network's currency. */
  revenue: number;
}

/** Everything that the fake holds. Tests read it, and change it as ad operations would. */
export function createNetwork() {
  let id = 9000;
  return {
    nextName: (collection: string) => `${N}/${collection}/${++id}`,
    info: {
      name: N,
      timeZone: 'America/New_York',
      currencyCode: 'USD',
      secondaryCurrencyCodes: ['EUR'],
      effectiveRootAdUnit: `${N}/adUnits/1`,
    },
    /** Where networks differ, or Google's documents are silent. */
    habits: {
      uniqueNames: true,
      autoActivates: true,
      addedItemsAreDrafts: false,
      pauseToEditReservation: false,
      mayApprove: true,
      maySetPriority: true,
      moneyInMicros: false,
      forecastsNotReady: 0,
      availableUnits: 1e9,
      longestPage: 1000,
    },
    /** Lets a test hold back a page of a list. */
    beforePage: undefined as ((collection: string) => Promise<void> | undefined) | undefined,
    orders: [] as any[],
    lineItems: [] as any[],
    creatives: [] as any[],
    associations: [] as any[],
    reports: [] as any[],
    delivery: [] as DayOfDelivery[],
    companies: [{ name: `${N}/companies/${COMPANY}`, displayName: 'Bergsport', type: 'ADVERTISER' }] as any[],
    adUnits: [
      { ...adUnit('1', 'ca-pub-1', []), parentPath: [] },
      adUnit(AD_UNIT, 'Front page'),
      adUnit(VIDEO_AD_UNIT, 'Highlights', [size(640, 360, 'VIDEO_PLAYER')]),
      { ...adUnit('21700000003', 'Old site'), status: 'ARCHIVED' },
    ],
    placements: [{ name: `${N}/placements/${PLACEMENT}`, displayName: 'Above the fold', status: 'ACTIVE' }],
    customTargetingKeys: [
      tag('customTargetingKeys', 11, 'section', { type: 'PREDEFINED' }),
      tag('customTargetingKeys', 12, 'axei', { type: 'FREEFORM' }),
      tag('customTargetingKeys', 13, 'axex', { type: 'FREEFORM' }),
    ] as any[],
    customTargetingValues: ['sport', 'ski', 'crime'].map((value, index) =>
      tag('customTargetingValues', 21 + index, value, {
        customTargetingKey: `${N}/customTargetingKeys/11`,
        matchType: 'EXACT',
      }),
    ) as any[],
    deviceCategories: ['Desktop', 'Smartphone', 'Tablet', 'Feature phone', 'Connected TV'].map(
      (displayName, index) => ({
        name: `${N}/deviceCategories/${30_000 + index}`,
        displayName,
      }),
    ),
    geoTargets: [
      place(2840, 'United States', 'COUNTRY', 'US'),
      place(2124, 'Canada', 'COUNTRY', 'CA'),
      place(2826, 'United Kingdom', 'COUNTRY', 'GB'),
      place(2276, 'Germany', 'COUNTRY', 'DE'),
      place(2040, 'Austria', 'COUNTRY', 'AT'),
      place(2192, 'Cuba', 'COUNTRY', 'CU'),
      place(21_137, 'California', 'STATE', 'US', [2840]),
      place(21_167, 'New York', 'STATE', 'US', [2840]),
      place(1_023_191, 'New York', 'CITY', 'US', [21_167, 2840]),
      place(20_229, 'Bavaria', 'STATE', 'DE', [2276]),
      place(20_047, 'Land Salzburg', 'STATE', 'AT', [2040]),
      place(200_501, 'New York, NY', 'DMA_REGION', 'US', [2840]),
      place(200_803, 'Los Angeles CA', 'DMA_REGION', 'US', [2840]),
      place(9_000_001, '10001', 'POSTAL_CODE', 'US', [21_167, 200_501, 2840]),
      place(9_000_002, '10115', 'POSTAL_CODE', 'US', [21_167, 200_501, 2840]),
      place(9_000_003, '10115', 'POSTAL_CODE', 'DE', [2276]),
      place(9_000_004, 'SW1A', 'POSTAL_CODE', 'GB', [2826]),
    ],
  };
}

export type Network = ReturnType<typeof createNetwork>;

export const activeCreativesOf = (network: Network, item: any): string[] =>
  network.associations
    .filter(({ lineItem, status }) => lineItem === item.name && status === 'ACTIVE')
    .map(({ creative }) => lastId(creative));

export function deliveredBy(
  network: Network,
  item: any,
  count: 'impressions' | 'clicks' | 'viewable' | 'completes',
) {
  return network.delivery
    .filter(({ lineItem }) => lineItem === item.name)
    .reduce((sum, day) => sum + (day[count] ?? 0), 0);
}

export const reserves = (item: any) => ['STANDARD', 'SPONSORSHIP'].includes(item.lineItemType);

/** `held` is what Google keeps beside the resource, and computes its status from. */
export function statusOf(network: Network, item: any): string {
  const { approval, paused, released, activated } = item.held;
  if (approval !== 'APPROVED') return approval;
  const spent =
    item.goal?.goalType === 'LIFETIME' &&
    deliveredBy(network, item, 'impressions') >= Number(item.goal.units);
  if (Date.parse(item.targetEndTime) <= Date.now() || (spent && item.goal.unitType === 'IMPRESSIONS'))
    return 'COMPLETED';
  if (paused) return released ? 'PAUSED_INVENTORY_RELEASED' : 'PAUSED';
  if (!activeCreativesOf(network, item).length || !(activated || network.habits.autoActivates))
    return 'INACTIVE';
  return Date.parse(item.startTime) > Date.now() ? 'READY' : 'DELIVERING';
}

export function viewOf(network: Network, item: any) {
  const { held, ...fields } = item;
  const total = (count: Parameters<typeof deliveredBy>[2]) => String(deliveredBy(network, item, count));
  const stats = {
    impressionsDelivered: total('impressions'),
    clicksDelivered: total('clicks'),
    viewableImpressionsDelivered: total('viewable'),
    videoCompletionsDelivered: total('completes'),
  };
  const reserved =
    reserves(item) &&
    ['APPROVED', 'PENDING_APPROVAL'].includes(held.approval) &&
    !held.released &&
    !item.archived;
  return {
    ...fields,
    status: statusOf(network, item),
    reservationStatus: reserved ? 'RESERVED' : 'UNRESERVED',
    missingCreatives: !activeCreativesOf(network, item).length,
    stats: stats.impressionsDelivered === '0' ? undefined : stats,
  };
}

export const isServing = (network: Network, item: any) =>
  !item.archived && ['READY', 'DELIVERING'].includes(statusOf(network, item));
