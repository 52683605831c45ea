import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { CreativeOwner, CreativeStatus, StoredCreative } from '../model/creative.ts';
import { readFormatId } from '../model/formats/format-id.ts';
import type { FormatId } from '../model/formats/format-id.ts';
import { toCreative } from './creatives.ts';
import { json } from './database.ts';
import type { Database } from './database.ts';

/** AdCP's creative filters, with accounts resolved. */
export interface CreativeFilter {
  /** Null stands for creatives that belong to no account, such as imported ones. */
  accountIds?: (string | null)[];
  statuses?: CreativeStatus[];
  creative_ids?: string[];
  tags?: string[];
  tags_any?: string[];
  name_contains?: string;
  created_after?: string;
  created_before?: string;
  updated_after?: string;
  updated_before?: string;
  assigned_to_packages?: string[];
  media_buy_ids?: string[];
  unassigned?: boolean;
  concept_ids?: string[];
  format_ids?: FormatId[];
  has_variables?: boolean;
}

export interface CreativeOrder {
  field: 'created_date' | 'updated_date' | 'name' | 'status' | 'assignment_count';
  direction: 'asc' | 'desc';
}

/** The sort value and the id of the row that a page ended at. */
export type Position = [value: string, id: string];

const USES = sql`creative_assignments use WHERE use.advertiser_id = creatives.advertiser_id
  AND use.sandbox = creatives.sandbox AND use.creative_id = creatives.id`;

const SORT_KEYS: Record<CreativeOrder['field'], RawBuilder<Date | string | number>> = {
  created_date: sql`created_at`,
  updated_date: sql`updated_at`,
  name: sql`name`,
  status: sql`status`,
  assignment_count: sql`(SELECT count(*)::int FROM ${USES})`,
};

function inFormat(formatId: FormatId): RawBuilder<unknown> {
  const named = readFormatId(formatId);
  if (!named) return sql`asset -> 'format_id' @> ${json(formatId)}`;
  const { kinds, ...measures } = named;
  return sql`(format ->> 'kind' = ANY (${kinds}) AND format @> ${json(measures)})`;
}

const CONDITIONS: {
  [Name in keyof CreativeFilter]-?: (value: NonNullable<CreativeFilter[Name]>) => RawBuilder<boolean>;
} = {
  accountIds: (ids) => sql`array_position(${ids}::text[], account_id) IS NOT NULL`,
  statuses: (statuses) => sql`status = ANY (${statuses})`,
  creative_ids: (ids) => sql`id = ANY (${ids})`,
  tags: (tags) => sql`asset -> 'tags' ?& ${tags}`,
  tags_any: (tags) => sql`asset -> 'tags' ?| ${tags}`,
  name_contains: (text) => sql`strpos(lower(name), lower(${text})) > 0`,
  created_after: (time) => sql`created_at > ${new Date(time)}`,
  created_before: (time) => sql`created_at < ${new Date(time)}`,
  updated_after: (time) => sql`updated_at > ${new Date(time)}`,
  updated_before: (time) => sql`updated_at < ${new Date(time)}`,
  assigned_to_packages: (ids) => sql`EXISTS (SELECT FROM ${USES} AND use.package_id = ANY (${ids}))`,
  media_buy_ids: (ids) =>
    sql`EXISTS (SELECT FROM ${USES} AND (use.media_buy_id = ANY (${ids}) OR split_part(use.media_buy_id, '~', 2) = ANY (${ids})))`,
  unassigned: (wanted) => sql`EXISTS (SELECT FROM ${USES}) <> ${wanted}`,
  concept_ids: (ids) => sql`asset ->> 'concept_id' = ANY (${ids})`,
  format_ids: (ids) => sql`(${sql.join([sql`false`, ...ids.map(inFormat)], sql` OR `)})`,
  // Creatives are served as they are, so none has variables.
  has_variables: (wanted) => sql`NOT ${wanted}`,
};

export const CREATIVE_FILTERS = Object.keys(CONDITIONS) as (keyof CreativeFilter)[];

export interface CreativePage {
  creatives: StoredCreative[];
  next?: Position;
  /** Of all that match, on every page. */
  countByStatus: Partial<Record<CreativeStatus, number>>;
}

export async function selectCreatives(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
  filter: CreativeFilter,
  { field, direction }: CreativeOrder,
  { size, after }: { size: number; after?: Position },
): Promise<CreativePage> {
  const matching = CREATIVE_FILTERS.filter((name) => filter[name] !== undefined).reduce(
    (query, name) => query.where(CONDITIONS[name](filter[name] as never)),
    db.selectFrom('creatives').where((where) => where.and({ advertiser_id: advertiserId, sandbox })),
  );
  const key = SORT_KEYS[field];
  const beyond = sql.raw(direction === 'asc' ? '>' : '<');
  const rest = after
    ? matching.where(sql<boolean>`(${key}, id) ${beyond} (${after[0]}, ${after[1]})`)
    : matching;
  const [rows, counts] = await Promise.all([
    rest
      .selectAll()
      .select(key.as('sort_value'))
      .orderBy(key, direction)
      .orderBy('id', direction)
      .limit(size + 1)
      .execute(),
    matching
      .select(['status', sql<number>`count(*)::int`.as('count')])
      .groupBy('status')
      .execute(),
  ]);
  const last = rows.length > size ? rows[size - 1] : undefined;
  const textOf = (value: Date | string | number): string =>
    value instanceof Date ? value.toISOString() : `${value}`;
  return {
    creatives: rows.slice(0, size).map(toCreative),
    next: last && [textOf(last.sort_value), last.id],
    countByStatus: Object.fromEntries(counts.map(({ status, count }) => [status, count])),
  };
}
