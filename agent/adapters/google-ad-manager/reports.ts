import { setTimeout as sleep } from 'node:timers/promises';
import { AdapterError } from '../../model/ad-server/errors.ts';
import type { DayRange } from '../../model/ad-server/records.ts';
import { quote } from './api.ts';
import type { Api } from './api.ts';
import { fromGoogleDate, oldestFirst, toGoogleDate } from './resources.ts';
import type { GoogleDate, Named } from './resources.ts';

export interface Cell {
  intValue?: string;
  doubleValue?: number;
  stringValue?: string;
}

export interface Row {
  dimensionValues: Cell[];
  metricValueGroups: { primaryValues: Cell[] }[];
}

interface Dates {
  startDate: GoogleDate;
  endDate: GoogleDate;
}

interface Report extends Named {
  displayName: string;
  reportDefinition: {
    dimensions?: string[];
    metrics?: string[];
    timeZone?: string;
    dateRange?: { fixed?: Dates };
  };
}

interface Operation extends Named {
  done?: boolean;
  error?: { message?: string };
  response?: { reportResult: string };
}

export interface Columns {
  dimensions: string[];
  metrics: string[];
}

const covers = (dates: Dates | undefined, { from, to }: DayRange): boolean =>
  !!dates && fromGoogleDate(dates.startDate) <= from && fromGoogleDate(dates.endDate) >= to;

/**
 * Saved reports cannot be deleted, so each order has one, hidden. Its dates only ever widen, so that replicas that
 * share it seldom undo each other. Saving it changes nothing that serves, so a dry run does it too.
 */
async function savedReport(api: Api, orderId: string, columns: Columns, range: DayRange): Promise<string> {
  const displayName = `Avails delivery of order ${orderId}`;
  const reports = await api.list<Report>('reports', `displayName = ${quote(displayName)}`);
  const saved = oldestFirst(reports).find((report) => report.displayName === displayName);
  const {
    dateRange: { fixed } = {},
    timeZone: savedZone,
    dimensions,
    metrics,
  } = saved?.reportDefinition ?? {};
  const tenantZone = api.call.tenant.timeZone;
  const timeZone = (await api.network()).timeZone === tenantZone ? undefined : tenantZone;
  const sameColumns = String([dimensions, metrics]) === String([columns.dimensions, columns.metrics]);
  if (saved && covers(fixed, range) && savedZone === timeZone && sameColumns) return saved.name;

  const days = [
    range.from,
    range.to,
    ...(fixed ? [fixed.startDate, fixed.endDate].map(fromGoogleDate) : []),
  ].sort();
  const reportDefinition = {
    reportType: 'HISTORICAL',
    ...columns,
    dateRange: {
      fixed: {
        startDate: toGoogleDate(days[0] ?? range.from),
        endDate: toGoogleDate(days.at(-1) ?? range.to),
      },
    },
    filters: [
      { fieldFilter: { field: { dimension: 'ORDER_ID' }, operation: 'IN', values: [{ intValue: orderId }] } },
    ],
    ...(timeZone && { timeZoneSource: 'PROVIDED', timeZone }),
  };
  if (saved) {
    await api.patch(saved.name, { reportDefinition }, false);
    return saved.name;
  }
  const json = { displayName, visibility: 'HIDDEN', reportDefinition };
  return (await api.send<Named>({ method: 'POST', path: `${api.root}/reports`, json, write: false })).name;
}

async function run(api: Api, report: string): Promise<string> {
  let operation = await api.send<Operation>({
    method: 'POST',
    path: `${report}:run`,
    json: {},
    write: false,
  });
  for (let waitMs = 100; !operation.done; waitMs = Math.min(waitMs * 3, 10_000)) {
    await sleep(waitMs, undefined, { signal: api.call.signal });
    operation = await api.get<Operation>(operation.name);
  }
  if (operation.response) return operation.response.reportResult;
  throw new AdapterError('retry', `Ad Manager could not run the report: ${operation.error?.message}`);
}

/** The rows of one order, for at least these days. */
export async function reportRows(
  api: Api,
  orderId: string,
  columns: Columns,
  range: DayRange,
): Promise<Row[]> {
  const result = await run(api, await savedReport(api, orderId, columns, range));
  const pages = await Array.fromAsync(
    api.pages<{ rows?: Row[]; dateRanges?: Dates[] }>(`${result}:fetchRows`, { pageSize: 10_000 }),
  );
  const dates = pages[0]?.dateRanges?.[0];
  if (dates && !covers(dates, range))
    throw new AdapterError('retry', "The report's dates were changed before it ran.");
  return pages.flatMap(({ rows = [] }) => rows);
}
