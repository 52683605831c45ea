import type { FakeRequest } from '../../fake-server.ts';
import { compact, demand } from './rules.ts';

const VALUE = String.raw`"(?:[^"\\]|\\.)*"|[A-Z_]+|true|false`;
const TERM = new RegExp(
  String.raw`(?:(\w+) = (${VALUE})|IN\((\w+), SET\(((?:(?:${VALUE})(?:, )?)+)\)\))(?: AND |$)`,
  'y',
);

function matcher(literal: string, wildcards: boolean): (actual: unknown) => boolean {
  if (!literal.startsWith('"'))
    return (actual) => String((actual as string | undefined) ?? false) === literal;
  const text = literal.slice(1, -1).replaceAll(/\\(.)/g, '$1').toLowerCase();
  const lower = (actual: unknown) => (typeof actual === 'string' ? actual.toLowerCase() : '');
  if (wildcards && text.startsWith('*')) return (actual) => lower(actual).endsWith(text.slice(1));
  if (wildcards && text.endsWith('*')) return (actual) => lower(actual).startsWith(text.slice(0, -1));
  return (actual) => lower(actual) === text;
}

/** The part of Google's filter language that has only AND. Anything else is refused. */
function parseFilter(filter: string, filterable: string[]): (resource: any) => boolean {
  const tests: ((resource: any) => boolean)[] = [];
  for (TERM.lastIndex = 0; TERM.lastIndex < filter.length;) {
    const term = TERM.exec(filter);
    demand(term, 'UNPARSABLE', 'filter');
    const field = term[1] ?? term[3]!;
    demand(filterable.includes(field), 'UNEXECUTABLE', `filter.${field}`);
    const literals = term[2] ? [term[2]] : term[4]!.match(new RegExp(VALUE, 'g'))!;
    const matchers = literals.map((literal) => matcher(literal, !!term[2]));
    tests.push((resource) => matchers.some((matches) => matches(resource[field])));
  }
  return (resource) => tests.every((test) => test(resource));
}

/** One page. `longest` stands for Google's freedom to give fewer than were asked for. */
export function pageOf(
  { query }: FakeRequest,
  key: string,
  all: any[],
  filterable: string[],
  longest = 1000,
) {
  const { pageToken, ...rest } = query;
  const [start = 0, asked] = pageToken ? JSON.parse(Buffer.from(pageToken, 'base64url').toString()) : [];
  demand(!pageToken || asked === JSON.stringify(rest), 'INVALID_PAGE_TOKEN', 'pageToken');
  const size = Math.min(Number(query.pageSize ?? 50), longest);
  const matches = parseFilter(query.filter ?? '', filterable);
  const page = [];
  let end = start;
  for (; end < all.length && page.length < size; end++) if (matches(all[end])) page.push(all[end]);
  const next = Buffer.from(JSON.stringify([end, JSON.stringify(rest)])).toString('base64url');
  const wanted = (path: string) => !query.fields || query.fields.split(',').includes(path);
  const masked = (resource: object) =>
    Object.fromEntries(Object.entries(resource).filter(([field]) => wanted(`${key}.${field}`)));
  const nextPageToken = end < all.length && wanted('nextPageToken') ? next : undefined;
  return { body: compact({ [key]: page.map(masked), nextPageToken }) };
}
