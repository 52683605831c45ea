import { reserves } from './network.ts';
import type { Network } from './network.ts';
import { demand, demandFields, demandLength } from './rules.ts';

const ANY_TYPE = ['SPONSORSHIP', 'STANDARD', 'BULK', 'NETWORK', 'PRICE_PRIORITY', 'HOUSE'];
const TYPES_BY_COST: Record<string, string[]> = {
  CPM: ANY_TYPE,
  CPC: ANY_TYPE,
  CPD: ['SPONSORSHIP', 'NETWORK'],
  VCPM: ['STANDARD'],
  CPCV: ['STANDARD'],
};
const TYPES_BY_GOAL: Record<string, string[]> = {
  NONE: ['PRICE_PRIORITY'],
  LIFETIME: ['STANDARD', 'BULK', 'PRICE_PRIORITY'],
  DAILY: ['SPONSORSHIP', 'NETWORK', 'PRICE_PRIORITY', 'HOUSE'],
};
const TYPES_BY_UNIT: Record<string, string[]> = {
  IMPRESSIONS: ANY_TYPE,
  CLICKS: ['STANDARD', 'BULK', 'PRICE_PRIORITY'],
  VIEWABLE_IMPRESSIONS: ['STANDARD'],
  COMPLETED_VIEWS: ['STANDARD'],
};
const PRIORITY_RANGES: Record<string, [number, number]> = {
  SPONSORSHIP: [2, 5],
  STANDARD: [6, 10],
  HOUSE: [15, 16],
};

const has = (resources: { name: string }[], name: string) =>
  resources.some((resource) => resource.name === name);

function checkGeo({ geoTargets }: Network, { targetedGeos = [], excludedGeos = [] }: any = {}) {
  const find = (name: string) => geoTargets.find((target) => target.name === name);
  for (const name of [...targetedGeos, ...excludedGeos])
    demand(find(name)?.targetable, 'UNTARGETABLE_LOCATION', name);
  for (const name of excludedGeos)
    demand(find(name)!.type !== 'POSTAL_CODE', 'POSTAL_CODES_CANNOT_BE_EXCLUDED', name);
  for (const name of targetedGeos) {
    const { parentNames } = find(name)!;
    demand(!excludedGeos.includes(name), 'TARGETED_LOCATIONS_NOT_EXCLUDABLE', name);
    demand(
      !parentNames.some((parent) => excludedGeos.includes(parent)),
      'EXCLUDED_LOCATIONS_CANNOT_HAVE_CHILDREN_TARGETED',
      name,
    );
    demand(!parentNames.some((parent) => targetedGeos.includes(parent)), 'CHILD_AND_PARENT_TARGETED', name);
  }
}

export function checkTargeting(network: Network, targeting: any) {
  const {
    targetedAdUnits = [],
    excludedAdUnits = [],
    targetedPlacements = [],
  } = targeting.inventoryTargeting ?? {};
  demand(
    targetedAdUnits.length + targetedPlacements.length,
    'AT_LEAST_ONE_PLACEMENT_OR_INVENTORY_UNIT_REQUIRED',
  );
  for (const { adUnit } of [...targetedAdUnits, ...excludedAdUnits])
    demand(has(network.adUnits, adUnit), 'NOT_FOUND', adUnit);
  for (const name of targetedPlacements) demand(has(network.placements, name), 'NOT_FOUND', name);
  checkGeo(network, targeting.geoTargeting);
  const { targetedCategories = [], excludedCategories = [] } =
    targeting.technologyTargeting?.deviceCategoryTargeting ?? {};
  demand(
    !targetedCategories.length || !excludedCategories.length,
    'CANNOT_TARGET_AND_EXCLUDE',
    'deviceCategoryTargeting',
  );
  for (const name of [...targetedCategories, ...excludedCategories])
    demand(has(network.deviceCategories, name), 'NOT_FOUND', name);
  for (const { customTargetingLiterals } of targeting.customTargeting?.customTargetingClauses ?? [])
    for (const { customTargetingKey, customTargetingValues } of customTargetingLiterals) {
      const values = network.customTargetingValues.filter(
        (value) => value.customTargetingKey === customTargetingKey,
      );
      for (const name of customTargetingValues) demand(has(values, name), 'VALUE_NOT_FOUND', name);
    }
}

function checkTerms({ info }: Network, item: any) {
  const { lineItemType: type, costType, goal, rate } = item;
  demand(TYPES_BY_COST[costType]?.includes(type), 'COST_TYPE_NOT_ALLOWED', 'costType');
  demand(TYPES_BY_GOAL[goal?.goalType]?.includes(type), 'DURATION_NOT_ALLOWED', 'goal.goalType');
  demand(TYPES_BY_UNIT[goal.unitType]?.includes(type), 'UNIT_TYPE_NOT_ALLOWED', 'goal.unitType');
  demand(goal.goalType === 'NONE' || /^[1-9]\d*$/.test(goal.units), 'TOO_SMALL', 'goal.units');
  if (['SPONSORSHIP', 'NETWORK', 'HOUSE'].includes(type))
    demand(goal.units <= 100, 'PERCENTAGE_UNITS_BOUGHT_TOO_HIGH');
  if (type === 'SPONSORSHIP' && costType === 'CPM')
    demand(item.secondaryGoals?.length, 'REQUIRED', 'secondaryGoals');
  demand(
    [info.currencyCode, ...info.secondaryCurrencyCodes].includes(rate.currencyCode),
    'INVALID_CURRENCY',
    'rate',
  );
  demand(/^\d+$/.test(rate.units ?? '0') && (rate.nanos ?? 0) < 1e9, 'INVALID_MONEY', 'rate');
  const [min, max] = PRIORITY_RANGES[type] ?? [11, 14];
  demand(
    !item.priority || (item.priority >= min && item.priority <= max),
    'INVALID_PRIORITY_FOR_LINE_ITEM_TYPE',
  );
}

export function checkLineItem(network: Network, item: any) {
  demandFields(item, [
    'order',
    'displayName',
    'lineItemType',
    'costType',
    'rate',
    'startTime',
    'creativeRotationType',
    'targeting',
  ]);
  demandLength(item.displayName, 255, 'displayName');
  demandLength(item.externalLineItemId, 255, 'externalLineItemId');
  demand(!item.endTimeUnlimited !== !item.targetEndTime, 'REQUIRED', 'targetEndTime');
  demand(
    !(Date.parse(item.targetEndTime) <= Date.parse(item.startTime)),
    'END_DATE_TIME_NOT_AFTER_START_TIME',
  );
  demand(item.creativePlaceholders?.length, 'REQUIRED', 'creativePlaceholders');
  for (const { size } of item.creativePlaceholders) {
    demandFields(size, ['width', 'height', 'sizeType']);
    demand(
      size.sizeType === 'PIXEL' || size.width * size.height === 1,
      'INVALID_SIZE',
      'creativePlaceholders',
    );
  }
  const periods = (item.frequencyCaps ?? []).map((cap: any) => `${cap.timeAmount} ${cap.timeUnit}`);
  demand(new Set(periods).size === periods.length, 'DUPLICATE_TIME_RANGE', 'frequencyCaps');
  if (item.environmentType === 'VIDEO_PLAYER') {
    demand(parseFloat(item.maxVideoCreativeDuration) > 0, 'REQUIRED', 'maxVideoCreativeDuration');
    demand(
      item.targeting.requestPlatformTargeting?.requestPlatforms.includes('VIDEO_PLAYER'),
      'REQUIRED',
      'requestPlatforms',
    );
  }
  checkTerms(network, item);
  checkTargeting(network, item.targeting);
}

export function checkInventory({ habits }: Network, item: any, { allowOverbook, skipInventoryCheck }: any) {
  if (!reserves(item) || skipInventoryCheck) return;
  demand(habits.forecastsNotReady-- <= 0, 'NO_FORECAST_YET');
  demand(allowOverbook || Number(item.goal.units) <= habits.availableUnits, 'NOT_ENOUGH_INVENTORY');
}
