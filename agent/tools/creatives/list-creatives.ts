import type { AccountRef } from '../../model/account.ts';
import { CREATIVE_STATUSES, libraryOf } from '../../model/creative.ts';
import type { CreativeOwner, StoredCreative } from '../../model/creative.ts';
import { unsupported } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import { describeAccounts } from '../../sales/accounts/describe.ts';
import { resolveAccount } from '../../sales/accounts/resolve.ts';
import { usesOf } from '../../sales/creatives/uses.ts';
import { CREATIVE_FILTERS, selectCreatives } from '../../store/creative-search.ts';
import type { CreativeFilter, CreativeOrder } from '../../store/creative-search.ts';
import { pageAnswer, readPage } from '../page.ts';
import type { PageRequest } from '../page.ts';
import type { Call, Tool } from '../tool.ts';
import { readPosition, writePosition } from './creative-cursor.ts';
import { itemsOf, onlyFields, showCreative, statusIn } from './creative-view.ts';

interface Request {
  filters?: Omit<CreativeFilter, 'accountIds'> & { accounts?: AccountRef[] };
  sort?: Partial<CreativeOrder>;
  pagination?: PageRequest;
  include_assignments?: boolean;
  include_snapshot?: boolean;
  include_items?: boolean;
  include_variables?: boolean;
  fields?: string[];
}

const KNOWN_FILTERS = new Set([
  ...CREATIVE_FILTERS.filter((name) => name !== 'accountIds'),
  'accounts',
  'ext',
]);
const UNARCHIVED = CREATIVE_STATUSES.filter((status) => status !== 'archived');
const MOST_ACCOUNTS = 100;

/** `filters.accounts` wins over `account`. With neither, it is all of the advertiser's library. */
async function scopeOf(
  { agent, buyer }: Call,
  refs?: AccountRef[],
): Promise<{ owner: CreativeOwner; accountIds?: (string | null)[] }> {
  if (!refs) return { owner: libraryOf(buyer), accountIds: buyer.account && [buyer.account.id, null] };
  const field = 'filters.accounts';
  if (refs.length > MOST_ACCOUNTS) throw unsupported(field, `can name at most ${MOST_ACCOUNTS} accounts`);
  const accounts = [];
  for (const ref of refs) accounts.push(await resolveAccount(agent, buyer.advertiser, ref, 'read'));
  const sandbox = accounts[0]?.sandbox ?? buyer.sandbox;
  if (accounts.some((account) => account.sandbox !== sandbox))
    throw unsupported(field, 'cannot mix sandbox accounts with live ones');
  return { owner: { ...libraryOf(buyer), sandbox }, accountIds: accounts.map(({ id }) => id) };
}

async function show(
  { agent, version }: Call,
  owner: CreativeOwner,
  creatives: StoredCreative[],
  request: Request,
): Promise<Body[]> {
  const { fields, include_assignments: withAssignments = true } = request;
  const wants = (field: string, flag?: boolean): boolean => flag ?? fields?.includes(field) ?? false;
  const [accounts, uses] = await Promise.all([
    describeAccounts(
      agent,
      [...new Set(creatives.flatMap(({ accountId }) => accountId ?? []))],
      owner.advertiserId,
    ),
    usesOf(agent.db, owner, withAssignments ? creatives.map(({ id }) => id) : []),
  ]);
  return creatives.map((creative) => {
    const assigned_packages = (uses.get(creative.id) ?? []).map(({ pkg, assignedAt }) => ({
      package_id: pkg.id,
      assigned_date: assignedAt,
    }));
    const shown = {
      ...showCreative(agent, version, creative),
      account: accounts.get(creative.accountId ?? ''),
      assignments: withAssignments
        ? { assignment_count: assigned_packages.length, assigned_packages }
        : undefined,
      snapshot_unavailable_reason: wants('snapshot', request.include_snapshot)
        ? 'SNAPSHOT_UNSUPPORTED'
        : undefined,
      items: wants('items', request.include_items) ? itemsOf(creative) : undefined,
      variables: wants('variables', request.include_variables) ? [] : undefined,
    };
    return fields ? onlyFields(shown, fields) : shown;
  });
}

export const listCreatives: Tool<Request> = {
  name: 'list_creatives',
  description:
    'Lists the creatives in your library, with their review status and the packages that they are assigned to. Archived ones come only when filters.statuses asks for them.',
  writes: false,
  async run(call, request) {
    const { agent, version } = call;
    const { filters = {}, sort } = request;
    const unknown = Object.keys(filters).find((name) => !KNOWN_FILTERS.has(name));
    if (unknown === 'has_served')
      throw unsupported(
        'filters.has_served',
        'cannot be answered: delivery is counted by package, not by creative',
      );
    if (unknown) throw unsupported(`filters.${unknown}`);
    const order: CreativeOrder = {
      field: sort?.field ?? 'created_date',
      direction: sort?.direction ?? 'desc',
    };
    const { size, after } = readPage(request.pagination);
    const { owner, accountIds } = await scopeOf(call, filters.accounts);
    const statuses = filters.statuses
      ? CREATIVE_STATUSES.filter((status) => filters.statuses?.includes(statusIn(version, status)))
      : UNARCHIVED;
    const page = { size, after: after === undefined ? undefined : readPosition(after, order) };
    const found = await selectCreatives(agent.db, owner, { ...filters, accountIds, statuses }, order, page);
    const total = Object.values(found.countByStatus).reduce((sum, count) => sum + count, 0);
    return {
      query_summary: {
        total_matching: total,
        returned: found.creatives.length,
        filters_applied: Object.keys(filters).filter((name) => name !== 'ext'),
        sort_applied: order,
      },
      pagination: pageAnswer(found.next && writePosition(order, found.next), total),
      creatives: await show(call, owner, found.creatives, request),
      status_summary: found.countByStatus,
      sandbox: owner.sandbox || undefined,
    };
  },
};
