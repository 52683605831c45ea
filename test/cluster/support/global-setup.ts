import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { apply, cluster, helm, kubectl, SYSTEM } from './cluster.ts';
import { ImageArchive } from './image-archive.ts';
import { laterReleases, postgresImage, productImage, ROOT } from './images.ts';

async function loadImages(folder: string) {
  using archive = new ImageArchive();
  const product = productImage(archive);
  for (const image of [product, ...laterReleases(archive, product), postgresImage(archive)])
    archive.add(image);
  archive.write(join(folder, 'images.tar'));
  await cluster('load', join(folder, 'images.tar'));
  rmSync(join(folder, 'images.tar'));
}

/** For the bundled PostgreSQL, where the cluster has nothing to make volumes. */
async function provideVolume(path: string) {
  if (await kubectl('get', 'storageclasses,persistentvolumes', '--output=name')) return;
  chmodSync(path, 0o777);
  await apply({
    apiVersion: 'v1',
    kind: 'PersistentVolume',
    metadata: { name: 'postgres' },
    spec: { capacity: { storage: '5Gi' }, accessModes: ['ReadWriteOnce'], hostPath: { path } },
  });
}

export default async function setup() {
  const folder = mkdtempSync(join(process.env.CLUSTER_STATE ?? tmpdir(), 'suite-'));
  await loadImages(folder);
  await provideVolume(mkdtempSync(join(folder, 'volume-')));
  const labels = { 'pod-security.kubernetes.io/enforce': 'restricted' };
  await apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: SYSTEM, labels } });
  // Every test installs the packaged chart, as users do.
  process.env.CHART = (await helm('package', join(ROOT, 'charts/avails'), '--destination', folder))
    .split(' ')
    .at(-1);
}
