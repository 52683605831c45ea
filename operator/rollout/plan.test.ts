import { expect, test } from 'vitest';
import type { FleetMember } from './members.ts';
import { advance, begin, retarget } from './plan.ts';

const POLICY = { maxConcurrent: 2, soakSeconds: 60, deadlineSeconds: 600, paused: false };

/** A fleet on image `old`, and a rollout of `new` that the test steps through. */
function rolling(tenants: Record<string, Partial<FleetMember>>, policy = POLICY) {
  const members = Object.entries(tenants).map(([key, changes]): FleetMember => ({
    key,
    canary: false,
    pinned: false,
    image: 'old',
    attempting: 'old',
    revision: 'r',
    readySince: 1,
    ...changes,
  }));
  let now = 1000;
  let state = begin({ image: 'new', revision: 'r' }, 'old', now);
  const set = (key: string, changes: Partial<FleetMember>) =>
    Object.assign(
      members.find((member) => member.key === key)!,
      changes,
    );
  const after = (seconds: number) => (state = advance(state, members, policy, (now += seconds * 1000)));
  const arrive = (...keys: string[]) => {
    for (const key of keys)
      set(key, { image: state.image, attempting: state.image, readySince: now, trouble: undefined });
  };
  return {
    members,
    set,
    after,
    arrive,
    fail: (key: string) => set(key, { attempting: state.image, readySince: undefined, trouble: 'It broke.' }),
    edit: (key: string) => set(key, { readySince: undefined, unreadySince: now }),
    aimAt: (image: string) => (state = retarget(state, { image, revision: 'r' }, members, now)),
    /** The waves, when every tenant takes to the image. */
    run() {
      const waves: string[][] = [];
      for (after(0); state.phase === 'Progressing'; after(60)) {
        waves.push(state.wave);
        arrive(...state.wave);
      }
      return waves;
    },
  };
}

const FAILING = { readySince: undefined, trouble: 'Its Secret is missing.' };

test('[operator.waves] canaries go first, then a bounded number; without canaries one tenant leads', () => {
  expect(rolling({ a: {}, b: {}, c: {}, pinned: { pinned: true }, z: { canary: true } }).run()).toEqual([
    ['z'],
    ['a', 'b'],
    ['c'],
  ]);
  expect(rolling({ a: {}, b: {}, c: {} }).run()).toEqual([['a'], ['b', 'c']]);
  expect(rolling({ a: {} }, { ...POLICY, paused: true }).after(0)).toMatchObject({
    phase: 'Paused',
    wave: [],
  });
});

test('[operator.soak] a tenant that fails in its soak halts the rollout, and soaks afresh when it heals', () => {
  const fleet = rolling({ a: {}, b: {} });
  fleet.after(0);
  fleet.arrive('a');
  expect(fleet.after(59)).toMatchObject({ phase: 'Progressing', wave: ['a'] });
  fleet.fail('a');
  expect(fleet.after(5000)).toMatchObject({
    phase: 'Halted',
    wave: ['a'],
    message: 'a: It broke.',
    stableImage: 'old',
  });
  fleet.arrive('a');
  expect(fleet.after(59)).toMatchObject({ phase: 'Progressing', wave: ['a'] });
  expect(fleet.after(1)).toMatchObject({ wave: ['b'] });
});

test('[operator.soak] a wave that never gets there halts at its deadline', () => {
  const fleet = rolling({ a: {}, b: {} });
  fleet.after(0);
  expect(fleet.after(600).phase).toBe('Progressing');
  expect(fleet.after(1)).toMatchObject({ phase: 'Halted', message: expect.stringContaining('deadline') });
});

test('[operator.soak] a tenant that arrived, and is edited during a long pause, has a deadline of its own', () => {
  const policy = { ...POLICY };
  const fleet = rolling({ a: {}, b: {} }, policy);
  fleet.after(0);
  fleet.arrive('a');
  policy.paused = true;
  expect(fleet.after(5000).phase).toBe('Paused');
  fleet.edit('a');
  expect(fleet.after(600).phase).toBe('Progressing');
  expect(fleet.after(1).phase).toBe('Halted');
});

test('[operator.broken-before] tenants that were failing already neither vouch for an image nor block it', () => {
  const fleet = rolling({ broken: { ...FAILING, canary: true }, sound: {} });
  expect(fleet.run()).toEqual([['sound'], []]);
  expect(fleet.after(0)).toMatchObject({ phase: 'Complete', stableImage: 'new' });
});

test('[operator.broken-before] when all are failing, the image still has to prove itself on one', () => {
  const fleet = rolling({ a: FAILING, b: FAILING });
  expect(fleet.after(0)).toMatchObject({ wave: ['a'], excused: [] });
  fleet.fail('a');
  expect(fleet.after(120).phase).toBe('Halted');
});

test('[operator.waves] after a halt, the tenants that it left failing are the first to get the next image', () => {
  const fleet = rolling({ a: { canary: true }, b: {}, c: {} });
  fleet.after(0);
  fleet.arrive('a');
  fleet.after(60);
  fleet.arrive('b', 'c');
  fleet.fail('c');
  expect(fleet.after(1).phase).toBe('Halted');
  fleet.aimAt('old');
  expect(fleet.run()).toEqual([['c'], ['a'], ['b']]);
});
