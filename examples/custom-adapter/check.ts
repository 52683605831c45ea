// Runs the contract suite with Node's own test runner: `node --test check.ts`.
import { after, test } from 'node:test';
import { adapterContract } from 'avails';
import { HouseAdServer } from './ad-server.ts';
import { harnessFor } from './harness.ts';

const server = new HouseAdServer();
const harness = await harnessFor(server);
after(() => server.close());

for (const { name, run } of adapterContract(harness)) void test(name, run);
