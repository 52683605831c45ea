import type { Migration } from './files.ts';

/** A target that is malformed or names no migration. */
export class TargetError extends Error {}

/** The version that `head`, `base`, `7`, `0007` or `0007_inventory` stands for. `base` sorts before them all. */
export function resolveTarget(migrations: Migration[], target: string): string {
  if (target === 'base') return '';
  if (target === 'head') return migrations.at(-1)?.version ?? '';
  const wanted = target.replace(/\.sql$/, '').padStart(4, '0');
  const found = migrations.find(({ version, name }) => [version, `${version}_${name}`].includes(wanted));
  if (!found)
    throw new TargetError(`There is no migration "${target}". "avails migrate history" lists them.`);
  return found.version;
}

/** The first of `candidates` that a target such as `+2` or `-1` counts, or undefined for any other target. */
export function countedSteps<T>(candidates: T[], target: string, sign: '+' | '-'): T[] | undefined {
  if (!target.startsWith(sign) || !/^.\d+$/.test(target)) return undefined;
  const count = Number(target.slice(1));
  if (count > candidates.length)
    throw new Error(`Cannot go ${target}: there are only ${candidates.length} migrations that way.`);
  return candidates.slice(0, count);
}
