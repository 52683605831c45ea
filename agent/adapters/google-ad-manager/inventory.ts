import type { GoogleAdManagerProduct } from '../../../crds/adapters/google-ad-manager.ts';
import type { FormatKind, FormatSpec } from '../../../crds/tenant/product.ts';
import type { DayRange, InventoryItem, ProductSuggestion, Targeting } from '../../model/ad-server/records.ts';
import type { Api } from './api.ts';
import { refusal } from './failures.ts';
import { idOf, toGoogleDate } from './resources.ts';
import type { Named, Size } from './resources.ts';
import { targetingOf } from './targeting/index.ts';

interface Listed extends Named {
  displayName?: string;
  adTagName?: string;
  parentPath?: { displayName: string }[];
  adUnitSizes?: { size: Size; environmentType?: string }[];
}

/** An item holds no more than a path, so that is where a unit is marked as a player's. */
const VIDEO_MARK = ' (video)';

function adUnitItem(unit: Listed): InventoryItem {
  const { displayName: name = idOf(unit), parentPath = [], adUnitSizes = [] } = unit;
  const sized = adUnitSizes.filter(({ size }) => size.sizeType === 'PIXEL');
  const onPage = sized.filter(({ environmentType }) => environmentType !== 'VIDEO_PLAYER');
  const video = sized.length > 0 && !onPage.length;
  // The first parent is the network's root.
  const path = [...parentPath.slice(1).map(({ displayName }) => displayName), name].join(' > ');
  const sizes = (video ? sized : onPage).map(({ size: { width, height } }) => ({ width, height }));
  return { kind: 'adUnit', id: idOf(unit), name, path: video ? path + VIDEO_MARK : path, sizes };
}

const SOURCES: { collection: string; fields: string[]; itemOf(this: void, listed: Listed): InventoryItem }[] =
  [
    { collection: 'adUnits', fields: ['displayName', 'parentPath', 'adUnitSizes'], itemOf: adUnitItem },
    {
      collection: 'placements',
      fields: ['displayName'],
      itemOf: (listed) => ({ kind: 'placement', id: idOf(listed), name: listed.displayName ?? idOf(listed) }),
    },
    {
      collection: 'customTargetingKeys',
      fields: ['displayName', 'adTagName'],
      itemOf: ({ adTagName = '', displayName }) => ({
        kind: 'targetingKey',
        id: adTagName.toLowerCase(),
        name: displayName || adTagName,
      }),
    },
  ];

export async function* discoverInventory(api: Api): AsyncGenerator<InventoryItem[]> {
  for (const { collection, fields, itemOf } of SOURCES) {
    const mask = ['nextPageToken', ...['name', ...fields].map((field) => `${collection}.${field}`)].join(',');
    const query = { filter: 'status = ACTIVE', fields: mask };
    for await (const page of api.pages<Record<string, Listed[] | undefined>>(
      `${api.root}/${collection}`,
      query,
    )) {
      const listed = page[collection];
      if (listed?.length) yield listed.map(itemOf);
    }
  }
}

export function inventoryOf(settings: GoogleAdManagerProduct): Pick<InventoryItem, 'kind' | 'id'>[] {
  return [
    ...[...settings.adUnitIds, ...settings.excludedAdUnitIds].map((id) => ({ kind: 'adUnit', id })),
    ...settings.placementIds.map((id) => ({ kind: 'placement', id })),
    ...settings.keyValues.map(({ key }) => ({ kind: 'targetingKey', id: key.toLowerCase() })),
  ];
}

export function suggestProduct({
  kind,
  id,
  name,
  path = name,
  sizes = [],
}: InventoryItem): ProductSuggestion | undefined {
  if (kind !== 'adUnit' || !sizes.length) return undefined;
  if (path.endsWith(VIDEO_MARK)) {
    return {
      name,
      description: `Video ads in ${path.slice(0, -VIDEO_MARK.length)}.`,
      formats: [
        { kind: 'video_vast', durationSeconds: 30 },
        { kind: 'video_hosted', durationSeconds: 30 },
      ],
      adServer: { adUnitIds: [id], videoPlayerSizes: sizes.slice(0, 20) },
    };
  }
  const kinds: FormatKind[] = ['image', 'html5', 'display_tag'];
  const formats = kinds.flatMap((format) => sizes.map((size): FormatSpec => ({ kind: format, ...size })));
  return {
    name,
    description: `Display ads in ${path}.`,
    formats: formats.slice(0, 50),
    adServer: { adUnitIds: [id] },
  };
}

/** Expected traffic less what is already sold. Google forecasts availability only for a saved line item. */
export async function forecast(
  api: Api,
  { settings, targeting, range }: { settings: GoogleAdManagerProduct; targeting: Targeting; range: DayRange },
): Promise<{ availableImpressions: number }> {
  const traffic = await api.send<
    Partial<Record<`forecasted${'' | 'Assigned'}TimeSeries`, { values?: string[] }>>
  >({
    method: 'POST',
    path: `${api.root}:runTrafficData`,
    json: {
      targeting: await targetingOf(api, settings, targeting, { mayCreate: false }),
      requestedDateRange: { startDate: toGoogleDate(range.from), endDate: toGoogleDate(range.to) },
    },
    write: false,
  });
  const { forecastedTimeSeries: expected, forecastedAssignedTimeSeries: sold } = traffic;
  if (!expected)
    throw refusal('PRODUCT_UNAVAILABLE', 'Ad Manager has no forecast for this inventory and these dates.');
  const total = (values: string[] = []): number => values.reduce((sum, value) => sum + Number(value), 0);
  return { availableImpressions: Math.max(0, total(expected.values) - total(sold?.values)) };
}
