import { afterAll, describe } from 'vitest';
import { testContract } from '../contract.ts';
import { startKevel } from './fake.ts';

const kevel = await startKevel();
afterAll(() => kevel.close());

describe('[adapters.contract] [adapters.exactly-once]', () => testContract(kevel.harness));
