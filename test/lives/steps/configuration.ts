import { MINUTE, ZONES } from '../days.ts';
import { anyOf, chance, inCurrency, restartWith, unfinished } from '../scene.ts';
import type { Scene, Step } from '../scene.ts';
import type { Settings } from '../settings.ts';
import { read } from './buyers.ts';

const restarting =
  (change: (scene: Scene, settings: Settings) => [Partial<Settings>, string] | undefined): Step =>
  async (scene) => {
    const [changes, words] = (scene.restarts && change(scene, scene.story.settings)) || [];
    if (!changes) return undefined;
    await restartWith(scene, changes);
    return `The agent restarts with ${words}`;
  };

const moveZone = restarting((_, settings) => {
  const timeZone = ZONES.find((zone) => zone !== settings.timeZone)!;
  return [{ timeZone }, `the time zone ${timeZone}`];
});

/** Between two reports, since days that were stored in one zone meet those of the other only then. */
export const changeZone: Step = async (scene) => {
  const buy = anyOf(
    scene,
    unfinished(scene).filter(({ packages }) => packages.some(({ entries }) => entries.length > 0)),
  );
  if (!buy || !scene.restarts) return moveZone(scene);
  await read(scene, buy);
  await scene.seller.settle();
  const words = await moveZone(scene);
  scene.clock.skip(2 * MINUTE);
  await read(scene, buy);
  return `${words}, between two reports of ${buy.label}`;
};

export const changeThreshold = restarting(({ random }, { currency }) => {
  const reviewAbove = inCurrency(currency, random.pick([5000, 10_000, 20_000]));
  return [{ reviewAbove }, `reviewAbove at ${reviewAbove}`];
});

export const changeProduct = restarting((scene, { prices, expiries }) => {
  const id = anyOf(
    scene,
    unfinished(scene).flatMap(({ packages }) => packages),
  )?.productId;
  if (!id) return undefined;
  if (chance(scene, 0.4)) return [{ expiries: { ...expiries, [id]: scene.story.now - 1 } }, `${id} off sale`];
  const price = prices[id]! * scene.random.pick([2, 2, 0.5]);
  return [{ prices: { ...prices, [id]: price } }, `${id} at ${price}`];
});

/** To a dry run or another adapter. */
export const leave = restarting((scene, { adapter, dryRun }) => {
  if (adapter !== scene.story.adapter || dryRun) return undefined;
  if (chance(scene, 0.5)) return [{ dryRun: true }, 'dryRun on'];
  const other = adapter === 'mock' ? 'manual' : 'mock';
  return [{ adapter: other }, `the adapter ${other}`];
});

export const comeBack = restarting(({ story }, { adapter, dryRun }) =>
  adapter === story.adapter && !dryRun
    ? undefined
    : [{ adapter: story.adapter, dryRun: false }, `the adapter ${story.adapter}, and dryRun off`],
);
