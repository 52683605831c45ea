import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONFIG_MAP } from '../../operator/kube/kinds.ts';
import { readBuy, runBuyerFlow } from '../support/buyer-flow.ts';
import { buyerAt, order } from '../support/buyer.ts';
import { scratchFolder } from '../support/cli.ts';
import { query } from '../support/sql.ts';
import { RELEASES } from '../upgrade/releases.ts';
import { differences } from '../upgrade/support/differences.ts';
import { THIS_TREE } from '../upgrade/support/this-tree.ts';
import { callThroughout } from '../upgrade/support/traffic.ts';
import { bundledUrl, installChart, leader, until } from './support/chart.ts';
import { cluster, get, SYSTEM } from './support/cluster.ts';
import { ImageArchive } from './support/image-archive.ts';
import { productImage, REPOSITORY } from './support/images.ts';
import { createNamespace, tenantAt } from './support/tenants.ts';

const TAG = 'upgraded';

async function loadImages(rootsByTag: Record<string, string>) {
  using folder = scratchFolder();
  using archive = new ImageArchive();
  for (const [tag, root] of Object.entries(rootsByTag))
    archive.add(productImage(archive, `${REPOSITORY}:${tag}`, root));
  archive.write(join(folder.path, 'images.tar'));
  await cluster('load', join(folder.path, 'images.tar'));
}

const fleetReaches = (tag: string) =>
  until(async () => {
    const image = `${REPOSITORY}:${tag}`;
    expect((await leader()).spec.containers[0].image).toBe(image);
    const { data } = await get(CONFIG_MAP, SYSTEM, 'avails-rollout');
    expect(JSON.parse(data['rollout.json'])).toMatchObject({ phase: 'Complete', stableImage: image });
  });

describe.for(RELEASES)('from the chart and image of $version', ({ version, root }) => {
  test('[upgrade.helm-loses-no-call] helm upgrade loses no call, no buy and no token', async () => {
    await loadImages({ [version]: root, [TAG]: THIS_TREE.root });
    await installChart({ image: { repository: REPOSITORY } }, join(root, 'charts/avails'));
    await fleetReaches(version);
    const tenant = tenantAt(await createNamespace('upgrade', { adapter: false }), 'harbor-news');
    await tenant.kubectl('apply', '--filename', join(root, 'examples/tenant.yaml'));
    await tenant.ready();
    expect(await tenant.status()).toMatchObject({ image: `${REPOSITORY}:${version}` });
    const [url, token, oldPods] = [await tenant.url(), await tenant.token(), await tenant.podNames()];
    await tenant.answers(token, 200);
    const earlier = await runBuyerFlow(url, token);

    const buyer = buyerAt(url, token);
    const upgrade = async () => {
      await installChart({ image: { repository: REPOSITORY, tag: TAG } });
      await fleetReaches(TAG);
      await tenant.kubectl('wait', '--for=delete', ...oldPods.map((name) => `pod/${name}`), '--timeout=5m');
      await tenant.ready();
    };
    const { answers, failures } = await callThroughout(
      () => buyer.call('create_media_buy', order()),
      upgrade,
      3,
    );
    expect(failures).toEqual([]);

    const images = (await tenant.pods()).map(({ spec }) => spec.containers[0].image);
    expect(images).toEqual([`${REPOSITORY}:${TAG}`]);
    expect(differences(earlier, await readBuy(url, token, earlier.media_buy_id))).toEqual([]);
    const database = await bundledUrl({ database: (await tenant.status()).database });
    // A booking that is slow is answered with a task, and stored later.
    await until(async () => {
      const stored = await query(database, 'SELECT id FROM media_buys WHERE id <> $1', [
        earlier.media_buy_id,
      ]);
      expect(stored).toHaveLength(answers.length);
      expect(stored).toEqual(
        expect.arrayContaining(answers.flatMap(({ media_buy_id: id }) => (id ? { id } : []))),
      );
    });
  });
});
