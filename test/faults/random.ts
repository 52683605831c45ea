import { hash } from 'node:crypto';

/** A stream of numbers fixed by its seed and its name, so that one actor's timing does not change another's choices. */
export function randomStream(seed: number, name: string) {
  let drawn = 0;
  const next = () => hash('sha256', `${seed} ${name} ${drawn++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const between = (least: number, most: number) => least + Math.floor(next() * (most - least + 1));
  return { next, between, pick: <T>(choices: readonly T[]) => choices[between(0, choices.length - 1)]! };
}

export type Random = ReturnType<typeof randomStream>;
