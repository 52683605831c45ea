import { dayOf } from '../../../../agent/model/calendar.ts';
import type { Route } from '../../fake-server.ts';
import { masked, named } from './booking-routes.ts';
import { checkTargeting } from './line-item-rules.ts';
import { pageOf } from './listing.ts';
import type { DayOfDelivery, Network } from './network.ts';
import { allowOnly, demand, demandFields, lastId, N } from './rules.ts';

export const DAILY_TRAFFIC = 50_000;
export const DAILY_SOLD = 20_000;

const timeOf = ({ year, month, day }: any) => Date.UTC(year, month - 1, day);

function checkReport({ reportDefinition: definition }: any) {
  demandFields(definition, ['reportType', 'dimensions', 'metrics', 'dateRange']);
  const { startDate, endDate } = definition.dateRange.fixed;
  demand(timeOf(startDate) <= timeOf(endDate), 'END_DATE_TIME_NOT_AFTER_START_TIME');
  demand((definition.timeZoneSource === 'PROVIDED') === !!definition.timeZone, 'INVALID_TIME_ZONE');
}

function byDay(delivery: DayOfDelivery[], timeZone: string): DayOfDelivery[] {
  const days = new Map<string, DayOfDelivery>();
  for (const { lineItem, at, impressions, clicks = 0, revenue } of delivery) {
    if (at === undefined) continue;
    const day = dayOf(at, timeZone);
    const before = days.get(lineItem + day);
    days.set(lineItem + day, {
      lineItem,
      day,
      impressions: impressions + (before?.impressions ?? 0),
      clicks: clicks + (before?.clicks ?? 0),
      revenue: revenue + (before?.revenue ?? 0),
    });
  }
  return [...delivery.filter(({ at }) => at === undefined), ...days.values()];
}

export function reportRoutes(network: Network): Record<string, Route> {
  const { reports, habits } = network;
  const results: any[] = [];
  const orderOf = ({ lineItem }: DayOfDelivery) => lastId(named(network.lineItems, lineItem).order);

  function cellOf(column: string, delivered: DayOfDelivery) {
    const { day, lineItem, impressions, clicks = 0, viewable = 0, completes = 0, revenue } = delivered;
    if (column === 'AD_SERVER_REVENUE')
      return habits.moneyInMicros ? { intValue: (revenue * 1e6).toFixed() } : { doubleValue: revenue };
    const value = {
      DATE: day.replaceAll('-', ''),
      ORDER_ID: orderOf(delivered),
      LINE_ITEM_ID: lastId(lineItem),
      AD_SERVER_IMPRESSIONS: impressions,
      AD_SERVER_CLICKS: clicks,
      AD_SERVER_ACTIVE_VIEW_VIEWABLE_IMPRESSIONS: viewable,
      VIDEO_VIEWERSHIP_COMPLETES: completes,
    }[column];
    demand(value !== undefined, 'COLUMNS_NOT_SUPPORTED_FOR_REQUESTED_DIMENSIONS', column);
    return { intValue: String(value) };
  }

  function rowsOf({ dimensions, metrics, filters = [], dateRange: { fixed }, timeZone }: any) {
    const passes = (delivered: DayOfDelivery) =>
      filters.every(({ fieldFilter: { field, values } }: any) =>
        values.some(({ intValue }: any) => intValue === cellOf(field.dimension, delivered).intValue),
      );
    return byDay(network.delivery.filter(passes), timeZone ?? network.info.timeZone)
      .filter(
        ({ day }) => Date.parse(day) >= timeOf(fixed.startDate) && Date.parse(day) <= timeOf(fixed.endDate),
      )
      .map((delivered) => ({
        dimensionValues: dimensions.map((column: string) => cellOf(column, delivered)),
        metricValueGroups: [{ primaryValues: metrics.map((column: string) => cellOf(column, delivered)) }],
      }));
  }

  return {
    [`GET /v1/${N}/reports`]: (request) => pageOf(request, 'reports', reports, ['displayName']),
    [`POST /v1/${N}/reports`]: ({ body }) => {
      checkReport(body);
      reports.push({ ...body, name: network.nextName('reports') });
      return { body: reports.at(-1) };
    },
    [`PATCH /v1/${N}/reports/{id}`]: ({ body, query }, id) => {
      const report = named(reports, `${N}/reports/${id}`);
      const next = masked(report, body, query.updateMask);
      checkReport(next);
      return { body: Object.assign(report, next) };
    },
    [`POST /v1/${N}/reports/{id}:run`]: (_, id) => {
      const { name, reportDefinition } = named(reports, `${N}/reports/${id}`);
      const dateRanges = [reportDefinition.dateRange.fixed];
      results.push({ name: `${name}/results/${results.length}`, rows: rowsOf(reportDefinition), dateRanges });
      return { body: { name: `${N}/operations/reports/runs/${results.length - 1}` } };
    },
    [`GET /v1/${N}/operations/reports/runs/{id}`]: ({ path }, id) => ({
      body: { name: path.slice(4), done: true, response: { reportResult: results[Number(id)].name } },
    }),
    [`GET /v1/${N}/reports/{report}/results/{id}:fetchRows`]: (request, _, id) => {
      const { rows, dateRanges } = results[Number(id)];
      const { body } = pageOf(request, 'rows', rows, [], habits.longestPage);
      return { body: request.query.pageToken ? body : { ...body, dateRanges } };
    },
    [`POST /v1/${N}:runTrafficData`]: ({ body }) => {
      allowOnly(body, ['targeting', 'requestedDateRange']);
      checkTargeting(network, body.targeting);
      const { startDate, endDate } = body.requestedDateRange;
      const length = (timeOf(endDate) - timeOf(startDate)) / 86_400_000 + 1;
      const series = (each: number) => ({ values: Array.from({ length }, () => String(each)) });
      return {
        body: {
          forecastedTimeSeries: series(DAILY_TRAFFIC),
          forecastedAssignedTimeSeries: series(DAILY_SOLD),
        },
      };
    },
  };
}
