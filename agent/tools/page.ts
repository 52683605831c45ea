import { AdcpError } from '../model/errors.ts';

const DEFAULT_SIZE = 50;
const LARGEST_SIZE = 100;

export interface PageRequest {
  max_results?: number;
  cursor?: string;
}

export interface PageAnswer {
  has_more: boolean;
  cursor?: string;
  total_count?: number;
}

const invalidCursor = (): AdcpError =>
  new AdcpError('INVALID_REQUEST', 'The cursor is not one that this tool gave out.', {
    field: 'pagination.cursor',
  });

/** `after` is the position that the previous page ended at. */
export function readPage({ max_results = DEFAULT_SIZE, cursor }: PageRequest = {}): {
  size: number;
  after?: string;
} {
  const size = Math.min(max_results, LARGEST_SIZE);
  if (cursor === undefined) return { size };
  const after = /^after:([^\p{Cc}]+)$/u.exec(Buffer.from(cursor, 'base64url').toString())?.[1];
  if (after === undefined) throw invalidCursor();
  return { size, after };
}

/** For lists whose position is a count of rows. */
export function readOffsetPage(request?: PageRequest): { size: number; offset: number } {
  const { size, after = '0' } = readPage(request);
  if (!/^\d{1,9}$/.test(after)) throw invalidCursor();
  return { size, offset: Number(after) };
}

/** `next` is the position to continue from, or nothing on the last page. */
export function pageAnswer(next: string | number | undefined, total?: number): PageAnswer {
  if (next === undefined) return { has_more: false, total_count: total };
  return { has_more: true, cursor: Buffer.from(`after:${next}`).toString('base64url'), total_count: total };
}
