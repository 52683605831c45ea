import { expect, test } from 'vitest';
import { tritonProduct } from '../../../crds/adapters/triton.ts';
import type { AdCreative, AdPackage } from '../../model/ad-server/records.ts';
import { money } from '../../model/money.ts';
import { Trial } from '../suite/trial.ts';
import { tritonAdapter } from './index.ts';

const adults = { type: 'bound', dimension: 'age', lower: 18 };
const trial = new Trial({
  adapter: tritonAdapter,
  connection: { team: 'Direct sales' },
  productSettings: { stations: ['WHBR-FM'], targeting: adults },
  creative: { kind: 'audio_hosted', durationSeconds: 30, mediaUrl: 'https://cdn.example/spot.mp3?v=2' },
  person: ({ details }: any) => ({ orderId: 'c1', packages: { [details.flights[0].packageId]: 'f1' } }),
});
const { server, call } = trial;
const dma = (...values: string[]) => [{ system: 'nielsen_dma' as const, values }];

test('[adapters.triton-task] the task holds the campaign, the flights and their targeting in the grammar of TAP', async () => {
  const creatives = [
    await trial.upload(),
    await trial.upload(),
    await trial.upload(trial.creative({ durationSeconds: 15 })),
  ];
  const pkg = trial.package({
    creatives,
    targeting: { geo_metros: dma('501', '803'), geo_metros_exclude: dma('504') },
  });
  const buy = trial.buy(pkg);
  const { handOff }: any = await server.createBuy(call, buy);
  expect(handOff).toMatchObject({
    needsIds: true,
    details: { campaign: { externalId: buy.id, team: 'Direct sales', currency: 'USD' } },
  });
  expect(handOff.details.flights).toMatchObject([
    {
      externalId: pkg.id,
      priorityType: 'Standard',
      netRate: '12.5',
      goal: 400_000,
      stations: ['WHBR-FM'],
      targeting: {
        type: 'and',
        fields: [
          adults,
          { type: 'in', dimension: 'dma', values: ['501', '803'] },
          { type: 'not', field: { type: 'in', dimension: 'dma', values: ['504'] } },
        ],
      },
      adGroups: [
        { durationSeconds: 30, adUnits: [{}, {}] },
        { durationSeconds: 15, adUnits: [{}] },
      ],
    },
  ]);
});

test('[adapters.hand-off] a task asks only for what changed, and comes back when it lacks an id', async () => {
  const buy = await trial.book(trial.buy(trial.package()));
  expect(await server.updateBuy(call, buy, buy)).toEqual(buy.ids);
  const added = trial.package();
  const grown = { ...buy, packages: [{ ...buy.packages[0]!, paused: true }, added] } as any;
  const { handOff }: any = await server.updateBuy(call, grown, buy);
  expect(handOff.details.flights).toMatchObject([
    { action: 'update', adServerId: 'f1', changed: ['status'] },
    { action: 'create' },
  ]);
  const again: any = await server.updateBuy({ ...call, handedBack: {} }, grown, buy);
  expect(again.handOff.instructions).toContain(`no id for ${added.id}`);
});

test.for<[Partial<AdPackage>, RegExp]>([
  [{ rate: money(20, 'USD') }, /rate of a flight that has started/],
  [{ startTime: trial.midnight(1) }, /start of a flight that has started/],
  [{ targeting: { geo_metros_exclude: dma('New York') } }, /New York in geo_metros_exclude/],
])(
  '[adapters.triton-rules] the change %j is refused, and undoing it needs nobody',
  async ([changes, message]) => {
    const buy = await trial.book(trial.buy(trial.package()));
    await expect(trial.updateAll(buy, changes)).rejects.toThrow(message);
    expect(
      await server.updateBuy(call, buy, { ...buy, packages: [{ ...buy.packages[0]!, ...changes }] }),
    ).toEqual(buy.ids);
  },
);

test.for<[Partial<AdCreative>, RegExp]>([
  [{ kind: 'image' }, /hosted audio and video/],
  [{ mediaUrl: 'https://cdn.example/spot.OGG' }, /is ogg/],
  [{ durationSeconds: 751 }, /751 s/],
  [
    {
      mediaUrl: 'https://cdn.example/1',
      assets: { audio: { url: 'https://cdn.example/1', file_size_bytes: 4e7 } },
    },
    /30 MB/,
  ],
])('[adapters.triton-rules] the creative %j is refused', async ([changes, message]) => {
  await expect(trial.upload(trial.creative(changes))).rejects.toThrow(message);
});

test.for<[object, string]>([
  [{ type: 'in', dimension: 'dma', values: [501] }, 'targeting.values.0'],
  [{ type: 'not', field: { type: 'bound', dimension: 'age' } }, 'targeting.field'],
  [{ type: 'bound', dimension: 'age', lower: 40, upper: 30 }, 'targeting'],
  [{ type: 'xor', fields: [adults] }, 'targeting.type'],
])("[adapters.triton-rules] a product's rule %j is faulted at %s", ([targeting, path]) => {
  expect(tritonProduct.safeParse({ targeting }).error?.issues.map((issue) => issue.path.join('.'))).toEqual([
    path,
  ]);
});
