import { AdcpError } from '../../model/errors.ts';
import type { CreativeOrder, Position } from '../../store/creative-search.ts';

export const writePosition = ({ field, direction }: CreativeOrder, [value, id]: Position): string =>
  new URLSearchParams({ field, direction, value, id }).toString();

/** Whether PostgreSQL can compare the value with that column. */
function isSortValue(field: CreativeOrder['field'], value: string): boolean {
  if (field === 'assignment_count') return /^\d{1,9}$/.test(value);
  return !field.endsWith('_date') || (/^[1-9]/.test(value) && new Date(value).toJSON() === value);
}

export function readPosition(after: string, order: CreativeOrder): Position {
  const { field, direction, value, id } = Object.fromEntries(new URLSearchParams(after));
  const sameSort = field === order.field && direction === order.direction;
  if (sameSort && value && id && !after.includes('%00') && isSortValue(order.field, value))
    return [value, id];
  throw new AdcpError('INVALID_REQUEST', 'The cursor is not one that this tool gave out for this sort.', {
    field: 'pagination.cursor',
  });
}
