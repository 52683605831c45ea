import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { displayProduct } from '../ad-servers/display-product.ts';
import { ACCOUNT, banner, buyerAt, displayPackage, order, write } from '../support/buyer.ts';
import { tokenOf } from '../support/tokens.ts';
import { RELEASES } from './releases.ts';
import type { Build } from './support/build.ts';
import { tenantPods } from './support/pods.ts';
import { projectWith } from './support/project.ts';
import { TIME_ZONE } from './support/publishers.ts';
import { THIS_TREE } from './support/this-tree.ts';

describe.for(RELEASES)('the example adapter of $version', (release) => {
  function exampleOn(avails: Build) {
    const project = projectWith({ avails });
    cpSync(join(release.root, 'examples/custom-adapter'), project.path, { recursive: true });
    return project;
  }

  test('[upgrade.custom-adapter] compiles against this tree, with its contract harness', async () => {
    using project = exampleOn(THIS_TREE);
    expect(await project.compile('adapter.ts', 'check.ts')).toBe('');
  });

  test('[upgrade.custom-adapter] compiled against the release, books on this tree and edits a released buy', async () => {
    using project = exampleOn(release);
    expect(await project.compile('adapter.ts')).toBe('');
    const { HouseAdServer, TOKEN } = await import(join(project.path, 'ad-server.js'));
    const house = new HouseAdServer();
    onTestFinished(() => house.close());
    const settings = { url: await house.listen(), tokenSecretRef: { name: 'house', key: 'token' } };
    await using pods = await tenantPods({
      adapterConfig: { custom: { module: join(project.path, 'adapter.js'), settings } },
      tenant: { timeZone: TIME_ZONE, products: [displayProduct({ slot: 'front-page' })] },
      secrets: { 'house/token': TOKEN },
    });
    const serve = async (build: Build) => {
      await pods.migrate(build);
      const agent = await pods.start(build);
      const buyer = buyerAt(agent.url, tokenOf('acme'));
      /** A slow write is answered with a task. */
      const call = async (tool: string, request: object) => {
        const answer = await buyer.call(tool, request);
        if (answer.status !== 'submitted') return answer;
        const task = () => buyer.call('get_task_status', { task_id: answer.task_id, include_result: true });
        await expect.poll(task).toMatchObject({ status: 'completed' });
        return (await task()).result;
      };
      return { call, stop: () => agent.kill('SIGTERM') };
    };
    const wanted = () => order({ packages: [displayPackage({ creatives: [banner()] })] });
    const lineOf = ({ packages }: any) => house.lines.get(packages[0].package_id);

    const released = await serve(release);
    const earlier = await released.call('create_media_buy', wanted());
    await released.stop();

    const { call } = await serve(THIS_TREE);
    expect(lineOf(await call('create_media_buy', wanted()))).toMatchObject({
      slot: 'front-page',
      state: 'live',
      impressions: 400_000,
      banners: lineOf(earlier).banners,
    });
    const [{ media_buy_id }, { package_id, start_time }] = [earlier, earlier.packages[0]];
    await call('update_media_buy', write({ media_buy_id, packages: [{ package_id, budget: 10_000 }] }));
    expect([lineOf(earlier).impressions, house.lines.size]).toEqual([800_000, 2]);

    const day = new Date(start_time).toLocaleDateString('en-CA', { timeZone: TIME_ZONE });
    house.delivery.set(package_id, { [day]: 8000 });
    const report = await call('get_media_buy_delivery', { account: ACCOUNT, media_buy_ids: [media_buy_id] });
    expect(report.media_buy_deliveries[0].totals).toMatchObject({ impressions: 8000, spend: 100 });
  });
});
