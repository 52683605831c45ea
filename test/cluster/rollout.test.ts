import { beforeAll, expect, test } from 'vitest';
import { CONFIG_MAP } from '../../operator/kube/kinds.ts';
import { avails, installChart, leader, operatorMetric, until } from './support/chart.ts';
import { get, kubectl, SYSTEM } from './support/cluster.ts';
import { IMAGE, REPOSITORY } from './support/images.ts';
import { holdMigration } from './support/migration-lock.ts';
import { createNamespace, servingTenant } from './support/tenants.ts';
import type { TestTenant } from './support/tenants.ts';

const SOAK_SECONDS = 3;
const NEXT = `${REPOSITORY}:next`;

let namespace: string;
let a: TestTenant, b: TestTenant, c: TestTenant, canary: TestTenant, pinned: TestTenant;

const release = (agent: object, policy: object = {}) =>
  installChart({ agent, rollout: { maxConcurrent: 2, soakSeconds: SOAK_SECONDS, ...policy } });
const rollout = async () =>
  JSON.parse((await get(CONFIG_MAP, SYSTEM, 'avails-rollout')).data['rollout.json']);
const reaches = (state: object) => until(async () => expect(await rollout()).toMatchObject(state));
const keys = (...tenants: TestTenant[]) => tenants.map(({ name }) => `${namespace}/${name}`);
const podsOf = (...tenants: TestTenant[]) => Promise.all(tenants.map((tenant) => tenant.podNames()));
const imagesOf = (...tenants: TestTenant[]) =>
  Promise.all(tenants.map(async (tenant) => (await tenant.status()).image));

beforeAll(async () => {
  await release({});
  await reaches({ phase: 'Complete' });
  namespace = await createNamespace('fleet');
  [a, b, canary, pinned] = await Promise.all([
    servingTenant(namespace, 'a'),
    servingTenant(namespace, 'b'),
    servingTenant(namespace, 'z-canary', { canary: true }),
    servingTenant(namespace, 'pinned', { image: IMAGE }),
  ]);
});

test('[cluster.rollout-halts] a failed migration stops at the canary, says why, and leaves every pod serving', async () => {
  const pods = await podsOf(a, b, canary, pinned);
  await release({ image: `${REPOSITORY}:bad-migration` });
  await reaches({ phase: 'Halted', wave: keys(canary), message: expect.stringContaining('no_such_table') });
  await a.becomes('UpToDate', { status: 'False', reason: 'RolloutHalted' });
  await until(async () =>
    expect(await canary.events()).toContainEqual(
      expect.objectContaining({ reason: 'RolloutHalted', message: expect.stringContaining('no_such_table') }),
    ),
  );
  expect(await operatorMetric('rollout_phase{phase="Halted"')).toBe(1);
  expect(await operatorMetric('migrations_total{outcome="failed"')).toBe(1);
  expect(await avails('status')).toEqual({
    code: 1,
    stdout: expect.stringMatching(/Halted.*z-canary.*\n.*0 updated, 1 moving, 2 waiting, 1 pinned/),
  });
  expect(await podsOf(a, b, canary, pinned)).toEqual(pods);
  expect(await canary.statusFor(await canary.token())).toBe(200);

  c = await servingTenant(namespace, 'c');
  expect(await imagesOf(c)).toEqual([IMAGE]);
});

test('[cluster.rollout-halts] [cluster.rollout-recovers] so do pods that crash, and putting the image back recovers', async () => {
  const pods = await podsOf(a, b, c, canary);
  await release({ image: `${REPOSITORY}:crashing` });
  await reaches({
    phase: 'Halted',
    wave: keys(canary),
    message: expect.stringContaining('exited with code 3'),
  });
  expect(await canary.statusFor(await canary.token())).toBe(200);

  await release({});
  await reaches({ phase: 'Complete', image: IMAGE });
  for (const tenant of [a, canary]) await tenant.becomes('UpToDate', { status: 'True' });
  await canary.ready();
  expect(await podsOf(a, b, c, canary)).toEqual(pods);
});

test('[cluster.rollout-waves] [cluster.rollout-survives-restart] a good image moves in waves that soak, across a restart', async () => {
  const pinnedPods = await pinned.podNames();
  {
    await using lock = await holdMigration(a);
    await release({ image: NEXT });
    await lock.reached();
    const state = await rollout();
    expect(state).toMatchObject({ waves: 2, wave: keys(a, b) });
    const soaked =
      Date.parse(state.waveStartedAt) - Date.parse((await canary.condition('Ready')).lastTransitionTime);
    expect(soaked).toBeGreaterThanOrEqual(SOAK_SECONDS * 1000);

    await kubectl('delete', 'pod', '--namespace', SYSTEM, (await leader()).metadata.name);
    await until(async () => expect(await imagesOf(a, b, c, canary)).toEqual([IMAGE, NEXT, IMAGE, NEXT]));
    await until(async () => expect(await operatorMetric('rollout_tenants{state="waiting"')).toBe(1));
    expect(await rollout()).toMatchObject({ waves: 2, waveStartedAt: state.waveStartedAt });
    expect(await c.condition('UpToDate')).toMatchObject({ reason: 'AwaitingWave' });
  }
  await reaches({ phase: 'Complete', waves: 3, stableImage: NEXT });
  expect(await imagesOf(a, b, c, canary, pinned)).toEqual([NEXT, NEXT, NEXT, NEXT, IMAGE]);
  expect(await c.status()).toMatchObject({ schemaVersion: '9001' });
  expect(await pinned.podNames()).toEqual(pinnedPods);
});

test("[cluster.operator-upgrade] an operator that would change every tenant's pods waits for each one's wave", async () => {
  await Promise.all([b.delete(), c.delete()]);
  const pods = await podsOf(a, canary, pinned);
  const agent = { image: NEXT, env: { GREETING: 'hello' } };
  await release(agent, { paused: true });
  await reaches({ phase: 'Paused' });
  for (const tenant of [a, canary, pinned]) await tenant.becomes('UpToDate', { reason: 'AwaitingWave' });
  expect(await podsOf(a, canary, pinned)).toEqual(pods);
  expect(await a.condition('Ready')).toMatchObject({ status: 'True' });

  await release(agent);
  await reaches({ phase: 'Complete', waves: 2 });
  for (const tenant of [a, canary, pinned])
    expect((await tenant.pods())[0].spec.containers[0].env).toContainEqual({
      name: 'GREETING',
      value: 'hello',
    });
});
