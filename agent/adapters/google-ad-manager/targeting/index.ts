import type { GoogleAdManagerProduct } from '../../../../crds/adapters/google-ad-manager.ts';
import type { Targeting } from '../../../model/ad-server/records.ts';
import type { Api } from '../api.ts';
import { deviceTargetingOf } from './devices.ts';
import { geoTargetingOf } from './geo.ts';
import { customTargetingOf } from './key-values.ts';

async function inventoryTargetingOf(api: Api, settings: GoogleAdManagerProduct): Promise<object> {
  const units = (ids: string[], includeDescendants: boolean): object[] =>
    [...new Set(ids)].map((id) => ({ adUnit: api.name('adUnits', id), includeDescendants }));
  return {
    targetedAdUnits: settings.runOfNetwork
      ? [{ adUnit: (await api.network()).effectiveRootAdUnit, includeDescendants: true }]
      : units(settings.adUnitIds, settings.includeDescendants),
    excludedAdUnits: units(settings.excludedAdUnitIds, true),
    targetedPlacements: [...new Set(settings.placementIds)].map((id) => api.name('placements', id)),
  };
}

/** The product's inventory and key-values, narrowed by the buyer's overlay. */
export async function targetingOf(
  api: Api,
  settings: GoogleAdManagerProduct,
  overlay: Targeting,
  { forPlayer = false, mayCreate = true } = {},
): Promise<object> {
  const deviceCategoryTargeting = await deviceTargetingOf(api, overlay);
  return {
    inventoryTargeting: await inventoryTargetingOf(api, settings),
    geoTargeting: await geoTargetingOf(api, overlay),
    technologyTargeting: deviceCategoryTargeting && { deviceCategoryTargeting },
    customTargeting: await customTargetingOf(api, settings, overlay, mayCreate),
    requestPlatformTargeting: forPlayer ? { requestPlatforms: ['VIDEO_PLAYER'] } : undefined,
  };
}
