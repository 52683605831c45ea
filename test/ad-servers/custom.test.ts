import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { loadAdapter } from '../../agent/adapters/registry.ts';
import { ADAPTER_KINDS } from '../../crds/adapter-config.ts';
import { SELLABLE } from '../../crds/adapters/sellable.ts';
import { HouseAdServer, TOKEN } from '../../examples/custom-adapter/ad-server.ts';
import { startTestAgent } from '../support/agent.ts';
import { banner, displayPackage, order } from '../support/buyer.ts';
import { testConfig } from '../support/tenant.ts';
import { displayProduct } from './display-product.ts';

const ROOT = join(import.meta.dirname, '../..');
const EXAMPLE = join(ROOT, 'examples/custom-adapter/adapter.ts');
const folder = await mkdtemp(join(tmpdir(), 'avails-adapter-'));
const houseAds = new HouseAdServer();
const settings = { url: await houseAds.listen(), tokenSecretRef: { name: 'house-ads', key: 'token' } };
afterAll(() => (houseAds.close(), rm(folder, { recursive: true })));

const tenantOn = (custom: object = {}, product: object = {}) => ({
  adapterConfig: { custom: { module: EXAMPLE, settings, ...custom } },
  secrets: { 'house-ads/token': TOKEN },
  tenant: { products: [{ ...displayProduct({ slot: 'sports' }), ...product }] },
});

async function moduleOf(name: string, source: string) {
  await writeFile(join(folder, name), source);
  return { module: join(folder, name) };
}

test('[adapters.custom] an agent books through the module that its AdapterConfig names', async () => {
  await using seller = await startTestAgent(tenantOn());
  await seller.call('create_media_buy', order({ packages: [displayPackage({ creatives: [banner()] })] }));
  expect([...houseAds.lines.values()]).toMatchObject([
    { slot: 'sports', state: 'live', impressions: 400_000, banners: [{}] },
  ]);
});

test('[adapters.custom] a lone file, or a package, gets `avails` from the agent that loads it', async () => {
  await cp(EXAMPLE, join(folder, 'lone.mts'));
  await mkdir(join(folder, 'node_modules/our-adapter'), { recursive: true });
  await moduleOf('node_modules/our-adapter/package.json', '{ "exports": { "import": "./index.mjs" } }');
  await moduleOf(
    'node_modules/our-adapter/index.mjs',
    "import a from '../../lone.mts'; export default { ...a, name: 'packaged' };",
  );
  // In Node itself, since the test runner resolves imports in its own way.
  const script = `
    const { loadCustomAdapter } = await import(${JSON.stringify(join(ROOT, 'agent/adapters/custom/index.ts'))});
    for (const name of ['./lone.mts', 'our-adapter']) console.log((await loadCustomAdapter(name)).name);`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
    cwd: folder,
  });
  expect(stdout).toBe('house-ads\npackaged\n');
});

test('[adapters.no-fall-back] an adapter that cannot be built from its settings is an error that names the cause', async () => {
  const connect = (changes: object) => connectAdapter(testConfig(changes));
  await expect(connect(tenantOn({ module: './no-such-adapter.js' }))).rejects.toThrow(
    /no-such-adapter.js could not be loaded/,
  );
  await expect(
    connect(tenantOn(await moduleOf('empty.mjs', 'export default { name: "x" };'))),
  ).rejects.toThrow(/not an adapter[^]*connect/);
  await expect(connect(tenantOn({ settings: { ...settings, url: 'nowhere' } }))).rejects.toThrow(
    /house-ads are not valid[^]*url/,
  );
  await expect(connect(tenantOn({}, { adServer: { slots: [] } }))).rejects.toThrow(
    /product homepage-display[^]*slots/,
  );
  await expect(connect(tenantOn({}, { formats: [{ kind: 'html5' }] }))).rejects.toThrow(
    /formats.0.kind.*html5/,
  );
  const partial = await moduleOf(
    'partial.mjs',
    `import a from ${JSON.stringify(EXAMPLE)}; export default { ...a, connect: (...s) => ({ ...a.connect(...s), abandonBuy: undefined }) };`,
  );
  await expect(connect(tenantOn(partial))).rejects.toThrow(/lacks abandonBuy/);
  const kevel = {
    apiKeySecretRef: { name: 'kevel', key: 'missing' },
    priorityId: '1',
    baseUrl: settings.url,
  };
  await expect(connect({ adapterConfig: { kevel }, tenant: { products: [] } })).rejects.toThrow(
    /apiKeySecretRef/,
  );
});

const BUILT_IN_KINDS = ADAPTER_KINDS.filter((kind) => kind !== 'custom');
const builtInAdapters = () =>
  Promise.all(BUILT_IN_KINDS.map((kind) => loadAdapter({ kind, connection: {} })));

test('[adapters.no-fall-back] every kind of AdapterConfig has an adapter of its own', async () => {
  expect((await builtInAdapters()).map(({ name }) => name)).toEqual(BUILT_IN_KINDS);
});

test('[adapters.no-fall-back] the operator checks products by what each adapter declares', async () => {
  const declared = (await builtInAdapters()).map(({ name, capabilities }) => [name, capabilities]);
  expect(Object.fromEntries(declared)).toMatchObject(SELLABLE);
});
