import { z } from 'zod';

function editDistance(from: string, to: string): number {
  let costs = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 0; row < from.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = (costs[column] ?? 0) + (from[row] === to[column] ? 0 : 1);
      next.push(Math.min(replace, (costs[column + 1] ?? 0) + 1, (next[column] ?? 0) + 1));
    }
    costs = next;
  }
  return costs[to.length] ?? 0;
}

/** `; did you mean "x"?`, or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: string[]): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const [closest] = candidates
    .map((candidate) => ({ candidate, distance: editDistance(plain(word), plain(candidate)) }))
    .filter(({ distance }) => distance <= Math.min(3, Math.ceil(word.length / 3)))
    .sort((a, b) => a.distance - b.distance);
  return closest ? `; did you mean "${closest.candidate}"?` : '';
}

/** The names of the fields that a schema allows at a path. */
export function fieldsAt(schema: unknown, path: PropertyKey[]): string[] {
  if (schema instanceof z.ZodArray) return fieldsAt(schema.element, path.slice(1));
  if (schema instanceof z.ZodObject) {
    const [step, ...rest] = path;
    return step === undefined ? Object.keys(schema.shape) : fieldsAt(schema.shape[String(step)], rest);
  }
  if (!(schema instanceof z.ZodType) || !('innerType' in schema.def)) return [];
  return fieldsAt(schema.def.innerType, path);
}
