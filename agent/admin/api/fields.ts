import { z } from 'zod';
import { ENTRY_KINDS } from '../../model/audit.ts';

export const reference = z.string().min(1).max(512);
export const reason = z.string().trim().min(1, 'is needed').max(500);
export const instant = z.iso.datetime({ offset: true, error: 'must be a time such as 2026-01-31T09:00:00Z' });

export const flag = z.union([z.boolean(), z.stringbool()], 'must be true or false');

export const kindList = z
  .string()
  .transform((list) => list.split(','))
  .pipe(z.array(z.enum(ENTRY_KINDS)));

/** `cursor` is the `next` of the page before. */
export const paging = {
  cursor: z.string().min(1).max(1024).optional(),
  limit: z.coerce.number<number>().int().min(1).max(200).default(50),
};

export interface Page<Item> {
  items: Item[];
  next?: string;
}

/** `found` was asked for with one more than `limit`, to learn whether a page follows. */
export function pageOf<Item>(found: Item[], limit: number, cursorOf: (item: Item) => string): Page<Item> {
  const items = found.slice(0, limit);
  const last = items.at(-1);
  return { items, next: found.length > limit && last ? cursorOf(last) : undefined };
}
