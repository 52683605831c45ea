import { expect, test } from 'vitest';
import { geo, N } from './fake/index.ts';
import { ads, buyOf, connect, gam, heldFor, pkg, settings, setUpEachTest } from './support.ts';

setUpEachTest();

const book = async (targeting: any, product = {}, through = ads) =>
  heldFor(gam, await through.book(buyOf([pkg({ targeting, settings: settings(product) })])));
const dma = (...values: string[]) => [{ system: 'nielsen_dma', values }];
const postal = (system: string, ...values: string[]) => [{ system, values }];

test.each<[object, number[], number[]?]>([
  [{ geo_countries: ['US', 'AT', 'US'] }, [2840, 2040]],
  [{ geo_regions: ['US-NY', 'DE-BY'] }, [21_167, 20_229]],
  [{ geo_countries: ['US'], geo_regions: ['US-CA'] }, [21_137]],
  [{ geo_countries: ['US'], geo_metros_exclude: dma('501', '803') }, [2840], [200_501, 200_803]],
  [{ geo_metros: dma('501'), geo_postal_areas: postal('us_zip', '10001') }, [9_000_001]],
  [
    { geo_postal_areas: [...postal('de_plz', '10115'), ...postal('gb_outward', 'sw1a')] },
    [9_000_003, 9_000_004],
  ],
  [
    { geo_regions: ['US-CA', 'DE-BY'], geo_countries_exclude: ['US'], geo_regions_exclude: ['US-NY'] },
    [20_229],
    [2840],
  ],
])('[gam.geo] %j', async (targeting, targeted, excluded) => {
  expect((await book(targeting)).targeting.geoTargeting).toEqual({
    targetedGeos: targeted.map(geo),
    excludedGeos: excluded?.map(geo),
  });
});

test('a region that Google names otherwise can be given its id', async () => {
  await expect(book({ geo_regions: ['AT-5'] })).rejects.toThrow('AT-5');
  const told = connect(gam, { regionIds: { 'AT-5': '20047' } });
  expect((await book({ geo_regions: ['AT-5'] }, {}, told)).targeting.geoTargeting.targetedGeos).toEqual([
    geo(20_047),
  ]);
});

const window = { interval: 1, unit: 'days' };
test.each<[object, string]>([
  [{ geo_countries: ['US', 'ZZ', 'CU'] }, 'ZZ, CU'],
  [{ geo_countries_exclude: ['FR'] }, 'FR'],
  [{ geo_regions: ['US-XX'] }, 'US-XX'],
  [{ geo_metros: dma('999', '../1') }, '999, ../1'],
  [{ geo_postal_areas: postal('us_zip', '10001', '1*', '"') }, '1*, "'],
  [{ geo_postal_areas: postal('gb_full', 'SW1A 1AA') }, 'gb_full'],
  [{ geo_postal_areas_exclude: postal('us_zip', '10001') }, 'cannot exclude'],
  [{ geo_regions: ['US-CA'], geo_countries: ['CA'] }, 'US-CA'],
  [{ geo_metros: dma('501'), geo_regions: ['US-NY'] }, 'overlap'],
  [{ geo_regions: ['US-CA'], geo_countries_exclude: ['US'] }, 'also excluded'],
  [{ device_type: ['dooh'] }, 'dooh'],
  [{ device_type: ['tablet'], device_type_exclude: ['tablet'] }, 'also excluded'],
  [{ frequency_cap: { max_impressions: 3, per: 'households', window } }, 'households'],
  [{ axe_include_segment: 'skiers' }, 'not set up'],
])('[gam.targeting-refused] %j is refused by name', async (targeting, text) => {
  await expect(book(targeting)).rejects.toMatchObject({
    kind: 'permanent',
    message: expect.stringContaining(text),
    options: { field: expect.stringContaining(`targeting_overlay.${Object.keys(targeting)[0]}`) },
  });
  expect(gam.writes()).toEqual([]);
});

test('[gam.audience] device types become device categories', async () => {
  const categories = (...ids: number[]) => ids.map((id) => `${N}/deviceCategories/${id}`);
  const devices = async (targeting: object) =>
    (await book(targeting)).targeting.technologyTargeting.deviceCategoryTargeting;
  expect(await devices({ device_type: ['mobile', 'ctv'], device_type_exclude: ['ctv'] })).toEqual({
    targetedCategories: categories(30_001, 30_003),
  });
  expect(await devices({ device_type_exclude: ['desktop'] })).toEqual({
    excludedCategories: categories(30_000),
  });
});

test("[gam.audience] the product's key-values and the buyer's segments must all hold", async () => {
  const withAxe = connect(gam, { axeIncludeKey: 'axei', axeExcludeKey: 'axex' });
  const keyValues = [
    { key: 'section', values: ['sport', 'Ski'] },
    { key: 'section', values: ['crime'], exclude: true },
  ];
  const segments = { axe_include_segment: 'skiers', axe_exclude_segment: 'customers' };
  await book(segments, {}, withAxe);
  const { customTargetingClauses } = (await book(segments, { keyValues }, withAxe)).targeting.customTargeting;
  const tags = [...gam.network.customTargetingKeys, ...gam.network.customTargetingValues];
  const spell = (name: string) => tags.find((tag) => tag.name === name).adTagName;
  const clauses = customTargetingClauses.map(({ customTargetingLiterals }: any) =>
    customTargetingLiterals.map(
      (each: any) =>
        `${spell(each.customTargetingKey)}${each.negative ? '!=' : '='}${each.customTargetingValues.map(spell)}`,
    ),
  );
  expect(clauses).toEqual([['section=sport,ski', 'section!=crime', 'axei=skiers', 'axex!=customers']]);
  expect(gam.network.customTargetingValues).toHaveLength(5);

  await expect(book({}, { keyValues: [{ key: 'section', values: ['golf'] }] })).rejects.toThrow('golf');
  await expect(book({}, { keyValues: [{ key: 'mood', values: ['good'] }] })).rejects.toThrow('mood');
  await expect(book({ axe_include_segment: '*' }, {}, withAxe)).rejects.toThrow('axe_include_segment');
});

test("[gam.audience] the product's caps and the buyer's are joined, and the stricter stands", async () => {
  const frequencyCaps = [
    { maxImpressions: 5, timeUnit: 'DAY' },
    { maxImpressions: 20, timeUnit: 'WEEK' },
  ];
  const cap = {
    suppress: { interval: 90, unit: 'seconds' },
    max_impressions: 3,
    per: 'devices',
    window: { interval: 24, unit: 'hours' },
  };
  expect((await book({ frequency_cap: cap }, { frequencyCaps })).frequencyCaps).toEqual([
    { maxImpressions: '3', timeAmount: '1', timeUnit: 'DAY' },
    { maxImpressions: '20', timeAmount: '1', timeUnit: 'WEEK' },
    { maxImpressions: '1', timeAmount: '2', timeUnit: 'MINUTE' },
  ]);
});
