import { afterAll, describe } from 'vitest';
import { testContract } from '../contract.ts';
import { startBroadstreet } from './fake.ts';

const broadstreet = await startBroadstreet();
afterAll(() => broadstreet.close());

describe('[adapters.contract] [adapters.exactly-once]', () => testContract(broadstreet.harness));
