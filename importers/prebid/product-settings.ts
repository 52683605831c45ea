import { isObject } from '../../agent/import.ts';
import type { BuiltInKind } from '../../agent/import.ts';
import { allowsPriority, PRIORITIES } from '../../crds/adapters/google-ad-manager.ts';
import type { LineItemType } from '../../crds/adapters/google-ad-manager.ts';
import { asText } from './ad-server.ts';
import { isSet } from './report.ts';
import type { Row } from './rows.ts';

type Settings = Record<string, unknown>;

export interface ConvertedSettings {
  adServer: Settings;
  /** The names of those that have no counterpart. */
  dropped: string[];
  /** Why selling it without them would serve where it must not. */
  unsafe?: string;
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : isSet(value) ? [value] : []);
const idsOf = (value: unknown): unknown[] | undefined =>
  isSet(value) ? listOf(value).map(asText) : undefined;

/** Prebid's newer forms hold Ad Manager's ids of keys and values, where ours holds their names. */
function keyValuesOf(targeting: unknown): object[] | undefined {
  const pairs = Object.entries(isObject(targeting) ? targeting : {});
  const isByName = pairs.every(
    ([key, value]) => !/^(\d+|groups|include|exclude|operator)$/.test(key) && listOf(value).every(asText),
  );
  return isByName ? pairs.map(([key, value]) => ({ key, values: idsOf(value) })) : undefined;
}

function forAdManager(settings: Settings): ConvertedSettings {
  const {
    targeted_ad_unit_ids: adUnits,
    targeted_placement_ids: placements,
    excluded_ad_unit_ids: excluded,
    include_descendants: includeDescendants,
    line_item_type: type,
    priority,
    frequency_caps: caps,
    custom_targeting_keys: targeting,
    allow_overbook: allowOverbook,
    skip_inventory_check: skipInventoryCheck,
    ...others
  } = settings;
  const lineItemType = typeof type === 'string' && type in PRIORITIES ? (type as LineItemType) : undefined;
  const fits = typeof priority === 'number' && (!lineItemType || allowsPriority(lineItemType, priority));
  const hasInventory = isSet(adUnits) || isSet(placements);
  const keyValues = keyValuesOf(targeting);
  const frequencyCaps = listOf(caps)
    .filter(isObject)
    .map((cap) => ({
      maxImpressions: cap.max_impressions,
      timeAmount: cap.time_range,
      timeUnit: cap.time_unit,
    }));
  return {
    adServer: {
      adUnitIds: idsOf(adUnits),
      placementIds: idsOf(placements),
      // Never sold so. It makes valid settings for the buys that the product already has.
      runOfNetwork: hasInventory ? undefined : true,
      excludedAdUnitIds: idsOf(excluded),
      includeDescendants,
      lineItemType,
      priority: fits ? priority : undefined,
      frequencyCaps: isSet(frequencyCaps) ? frequencyCaps : undefined,
      keyValues: isSet(keyValues) ? keyValues : undefined,
      allowOverbook,
      skipInventoryCheck,
    },
    dropped: namesOfSet({ ...others, line_item_type: !lineItemType && type, priority: !fits && priority }),
    unsafe:
      (!keyValues && 'its custom targeting is stored by id; write it as adServer.keyValues') ||
      (hasInventory ? undefined : 'it names no ad unit or placement, so Prebid does not book it either'),
  };
}

const namesOfSet = (settings: Settings): string[] =>
  Object.keys(settings).filter((name) => isSet(settings[name]));

/** A product's `implementation_config`, as its adapter's product settings. */
export function convertSettings(
  kind: BuiltInKind,
  settings: Settings,
  stationId?: string,
): ConvertedSettings {
  const { site_ids: sites, zone_ids, targeted_zone_ids, zone_targeting, ...others } = settings;
  const detailed = listOf(zone_targeting).map((zone) => isObject(zone) && zone.zone_id);
  const zoneIds = idsOf([...new Set([zone_ids, targeted_zone_ids, detailed].flatMap(listOf).map(asText))]);
  if (kind === 'googleAdManager') return forAdManager(settings);
  if (kind === 'kevel') return { adServer: { siteIds: idsOf(sites), zoneIds }, dropped: namesOfSet(others) };
  if (kind === 'broadstreet') return { adServer: { zoneIds }, dropped: namesOfSet(others) };
  return { adServer: kind === 'triton' ? { stations: idsOf(stationId) } : {}, dropped: namesOfSet(settings) };
}

/** An inventory profile's `inventory_config`, in the words of an `implementation_config`. */
export function profileSettings({ ad_units, placements, ...others }: Settings = {}): Settings {
  return { targeted_ad_unit_ids: ad_units, targeted_placement_ids: placements, ...others };
}

/** Ad units and placements that were assigned to a product. Prebid books these in place of those in its settings. */
export function assignedInventory(mappings: Row<'product_inventory_mappings'>[] = []): Settings {
  const { ad_unit: adUnits, placement: placements } = Object.groupBy(mappings, (row) => row.inventory_type);
  return {
    ...(adUnits && { targeted_ad_unit_ids: adUnits.map((row) => row.inventory_id) }),
    ...(placements && { targeted_placement_ids: placements.map((row) => row.inventory_id) }),
  };
}
