import { afterAll, describe, expect, test } from 'vitest';
import { manualAdapter } from '../../agent/adapters/manual/index.ts';
import { mockAdapter } from '../../agent/adapters/mock/index.ts';
import { tritonAdapter } from '../../agent/adapters/triton/index.ts';
import { HouseAdServer } from '../../examples/custom-adapter/ad-server.ts';
import { harnessFor } from '../../examples/custom-adapter/harness.ts';
import { adapterContract, AdapterError } from '../../index.ts';
import type { AdServer } from '../../index.ts';
import { adOperations } from './ad-operations.ts';
import { testContract } from './contract.ts';

const houseAds = new HouseAdServer();
const example = await harnessFor(houseAds);
afterAll(() => houseAds.close());

const hashIn = ({ name }: { name: string }) => /\[(\w+)\]$/.exec(name)![1]!;

describe('[adapters.contract]', () => {
  testContract({ adapter: mockAdapter, connection: {}, productSettings: { slotIds: ['home-rectangle'] } });
  testContract(example);
  testContract({
    adapter: manualAdapter,
    connection: {},
    productSettings: { placements: ['Front page'] },
    ...adOperations(({ creatives }) => creatives.map(hashIn)),
  });
  testContract({
    adapter: tritonAdapter,
    connection: { team: 'Direct sales' },
    productSettings: { stations: ['WHBR-FM'] },
    creative: {
      kind: 'audio_hosted',
      durationSeconds: 30,
      mediaUrl: 'https://cdn.acmeoutdoor.example/spot.mp3',
    },
    ...adOperations(({ adGroups }) => adGroups.flatMap(({ adUnits }: any) => adUnits.map(hashIn))),
  });
});

const asRetry = () => Promise.reject(new AdapterError('retry', 'Something went wrong.'));

test.for<[string, string, (server: AdServer) => Partial<AdServer>]>([
  [
    'reports a change that it never sent',
    'changes a budget',
    () => ({ updateBuy: async (_, buy) => buy.ids }),
  ],
  ['never associates', 'serves a buy', () => ({ associateCreatives: async () => {} })],
  ['never abandons', 'leaves nothing serving', () => ({ abandonBuy: async () => {} })],
  [
    'creates afresh on a retry',
    'books exactly once when any request fails after',
    (server) => ({
      createBuy: (call, buy) =>
        server.updateBuy(
          call,
          {
            ...buy,
            ids: {
              orderId: buy.id,
              packages: Object.fromEntries(buy.packages.map(({ id }) => [id, crypto.randomUUID()])),
            },
          },
          buy,
        ),
    }),
  ],
  [
    'ignores the range of a report',
    'own delivery',
    (server) => ({
      readDelivery: (call, buy) => server.readDelivery(call, buy, { from: '2000-01-01', to: '3000-01-01' }),
    }),
  ],
  [
    'writes in a dry run',
    'dry run',
    (server) => ({
      uploadCreative: (call, creative) => server.uploadCreative({ ...call, dryRun: false }, creative),
    }),
  ],
  [
    'retries a refusal',
    'leaves nothing serving',
    (server) => ({ createBuy: (call, buy) => server.createBuy(call, buy).catch(asRetry) }),
  ],
])('[adapters.suite-finds-faults] the suite fails an adapter that %s', async ([, caseName, breakIt]) => {
  const connect: typeof example.adapter.connect = (...settings) => {
    const server = example.adapter.connect(...settings);
    return { ...server, ...breakIt(server) };
  };
  const cases = adapterContract({ ...example, adapter: { ...example.adapter, connect } });
  const error = await cases
    .find(({ name }) => name.includes(caseName))!
    .run()
    .catch((thrown: any) => thrown);
  expect((error?.cause ?? error)?.code).toBe('ERR_ASSERTION');
});
