export interface Stretch {
  /** The key that the previous page ended at. */
  after?: string;
  limit: number;
}

/** As PostgreSQL's "C" collation, which is how the stored ones come. */
const compare = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** One stretch of a list that is part YAML and part PostgreSQL. `stored` is that same stretch of the latter. */
export function mergeStretch<Item>(
  { declared, stored }: Record<'declared' | 'stored', Item[]>,
  keyOf: (item: Item) => string,
  { after = '', limit }: Stretch,
): Item[] {
  const ahead = declared.filter((item) => compare(keyOf(item), after) > 0);
  const byKey = new Map([...stored, ...ahead].map((item) => [keyOf(item), item]));
  return [...byKey.values()].toSorted((a, b) => compare(keyOf(a), keyOf(b))).slice(0, limit);
}
