import { addDays, dayOf } from '../../../agent/model/calendar.ts';
import type { FakeRequest, Route } from '../fake-server.ts';
import { refuse, REGIONS } from './account.ts';
import type { KevelAccount, Row } from './account.ts';
import { adFrom, campaignFrom, creativeFrom, flightFrom, placeFrom, requireFields } from './rules.ts';

function paged({ query }: FakeRequest, rows: Row[]) {
  const [page, pageSize] = [Number(query.page ?? 1), Math.min(Number(query.pageSize ?? 500), 500)];
  const items = rows.slice((page - 1) * pageSize, page * pageSize);
  return {
    body: { items, page, pageSize, totalPages: Math.ceil(rows.length / pageSize), totalItems: rows.length },
  };
}

function formField({ headers, body }: FakeRequest, field: string): string {
  if (!headers['content-type']?.includes('x-www-form-urlencoded')) refuse('A search is form-encoded');
  requireFields(body, field);
  return body[field];
}

/** A bare term matches exactly, and `%` stands for any text. */
const matches = (text: string, term: string) =>
  new RegExp(
    `^${term
      .split('%')
      .map((part) => part.replaceAll(/\W/g, '\\$&'))
      .join('.*')}$`,
    's',
  ).test(text);

function reportRoutes(account: KevelAccount): Record<string, Route> {
  const reports = new Map<string, Row[]>();
  const totalOf = (rows: KevelAccount['delivery']) => ({
    impressions: rows.reduce((sum, row) => sum + row.impressions, 0),
    clicks: rows.reduce((sum, row) => sum + row.clicks, 0),
    revenue: rows.reduce((sum, row) => sum + row.revenue, 0),
  });
  const recordOf = (rows: KevelAccount['delivery']) => {
    const { impressions, clicks, revenue } = totalOf(rows);
    return { Impressions: impressions, Clicks: clicks, Revenue: 0, TrueRevenue: revenue };
  };
  return {
    'POST /v1/report/queue': ({ body }) => {
      requireFields(body, 'StartDateISO', 'EndDateISO', 'GroupBy', 'Parameters');
      if (body.GroupBy.join() !== 'day,optionId') refuse('This fake groups only by day and optionId');
      const [from, to] = [body.StartDateISO.slice(0, 10), body.EndDateISO.slice(0, 10)];
      const day = (at: number) => dayOf(at, body.TimeZone ?? 'UTC');
      const rows = account.delivery.filter(
        ({ flightId, at }) =>
          day(at) >= from &&
          day(at) <= to &&
          body.Parameters.every(
            ({ campaignId }: Row) => account.find('flight', flightId).CampaignId === campaignId,
          ),
      );
      const Details = [...Map.groupBy(rows, ({ flightId, at }) => `${day(at)} ${flightId}`).values()].map(
        (group) => ({
          ...recordOf(group),
          Date: `${day(group[0]!.at)}T00:00:00Z`,
          Grouping: { OptionId: group[0]!.flightId },
          Details: [],
        }),
      );
      const tooLarge = account.longestReportDays < Infinity && addDays(from, account.longestReportDays) < to;
      const Id = `report-${account.newId()}`;
      const Result = { Records: [{ ...recordOf(rows), Grouping: { OptionId: 0 }, Details }] };
      const done = tooLarge ? { Status: 4 } : { Status: 2, Result };
      reports.set(Id, account.reportsAreQueued ? [{ Status: 1 }, done] : [done]);
      return { body: { Id } };
    },
    'GET /v1/report/queue/{id}': (_, Id) => {
      const answers = reports.get(Id) ?? refuse('No such report', 404);
      return { body: { Id, ...(answers.length > 1 ? answers.shift() : answers[0]) } };
    },
    'GET /v1/instantcounts/flight/{id}': (_, id) => ({
      body: {
        flights: { [id]: totalOf(account.delivery.filter(({ flightId }) => flightId === Number(id))) },
      },
    }),
  };
}

export function kevelRoutes(account: KevelAccount): Record<string, Route> {
  const { add, find, all, tables } = account;
  const isFound = (text: string, term: string) => matches(text, account.searchesExactly ? term : `%${term}%`);
  /** A PUT clears whatever it omits. */
  const replace = (kind: 'campaign' | 'flight' | 'ad', id: string, row: Row) => {
    const { Id, IsDeleted, Version, GeoTargeting, SiteZoneTargeting } = find(kind, id);
    if (IsDeleted) refuse(`The ${kind} is deleted`);
    if (row.Id !== Id) refuse('Id does not match the path');
    tables[kind].set(Id, { ...row, Version: Version + 1, GeoTargeting, SiteZoneTargeting });
    return { body: find(kind, id) };
  };
  const targeting = (
    path: string,
    list: string,
    key: string,
    rowFrom: (body: Row) => Row,
  ): Record<string, Route> => ({
    [`POST /v1/flight/{id}/${path}`]: ({ body }, id) => {
      const row = { ...rowFrom(body), [key]: account.newId() };
      find('flight', id)[list].push(row);
      return { body: row };
    },
    [`GET /v1/flight/{id}/${path}/{rowId}/delete`]: (_, id, rowId) => {
      const rows: Row[] = find('flight', id)[list];
      const index = rows.findIndex((row) => row[key] === Number(rowId));
      if (index < 0) refuse('No such targeting', 404);
      rows.splice(index, 1);
      return { body: { message: 'Successfully deleted' } };
    },
  });
  const routes: Record<string, Route> = {
    'POST /v1/advertiser': ({ body }) => {
      requireFields(body, 'Title', 'IsActive');
      return { body: add('advertiser', body) };
    },
    'POST /v1/advertiser/search': (request) => {
      const name = formField(request, 'advertiserName');
      return paged(
        request,
        all('advertiser', ({ Title }) => isFound(Title, name)),
      );
    },
    'GET /v1/advertiser/{id}/creatives': (request, id) => {
      const { Id } = find('advertiser', id);
      return paged(
        request,
        all('creative', ({ AdvertiserId }) => AdvertiserId === Id),
      );
    },
    'POST /v1/creative': ({ body }) => ({ body: add('creative', creativeFrom(account, body)) }),
    'POST /v1/campaign': ({ body }) => ({ body: add('campaign', campaignFrom(account, body)) }),
    'GET /v1/campaign': (request) =>
      paged(
        request,
        all('campaign', ({ IsArchived }) => !!IsArchived === (request.query.isArchived === 'true')),
      ),
    'POST /v1/campaign/search': (request) => {
      const name = formField(request, 'campaignName');
      return paged(
        request,
        all('campaign', ({ Name }) => isFound(Name, name)),
      );
    },
    'PUT /v1/campaign/{id}': ({ body }, id) => {
      requireFields(body, 'Id', 'StartDateISO', 'IsActive');
      return replace('campaign', id, campaignFrom(account, body));
    },
    'GET /v1/campaign/{id}/flight': (request, id) => {
      const { Id } = find('campaign', id);
      return paged(
        request,
        all('flight', ({ CampaignId }) => CampaignId === Id),
      );
    },
    'POST /v1/flight': ({ body }) => ({
      body: add('flight', { ...flightFrom(account, body), GeoTargeting: [], SiteZoneTargeting: [] }),
    }),
    'PUT /v1/flight/{id}': ({ body }, id) => replace('flight', id, flightFrom(account, body)),
    'GET /v1/flight/{id}/creatives': (request, id) => {
      const { Id } = find('flight', id);
      return paged(
        request,
        all('ad', ({ FlightId }) => FlightId === Id),
      );
    },
    'POST /v1/flight/{id}/creative': ({ body }, id) => ({ body: add('ad', adFrom(account, id, body)) }),
    'PUT /v1/flight/{id}/creative/{adId}': ({ body }, id, adId) => {
      requireFields(body, 'CampaignId', 'IsDeleted');
      return replace('ad', adId, adFrom(account, id, body));
    },
    'GET /v1/flight/{id}/creative/{adId}/delete': (_, __, adId) => {
      find('ad', adId).IsDeleted = true;
      return { body: { message: 'Successfully deleted' } };
    },
    ...targeting('geotargeting', 'GeoTargeting', 'LocationId', placeFrom),
    ...targeting('sitezonetargeting', 'SiteZoneTargeting', 'Id', (body) => {
      find('site', body.SiteId, 400);
      if (body.ZoneId && find('zone', body.ZoneId, 400).SiteId !== body.SiteId)
        refuse('The zone is not in the site');
      return { ZoneId: null, ...body };
    }),
    'GET /v1/countries': () => ({ body: Object.keys(REGIONS).map((Code) => ({ Code, Name: Code })) }),
    'GET /v1/country/{code}/regions': ({ query }, Code) => {
      if (query.version !== '2') refuse('This fake knows only version 2');
      return { body: { Code, Regions: REGIONS[Code] ?? refuse('No such country', 404) } };
    },
    ...reportRoutes(account),
  };
  for (const kind of ['site', 'zone', 'channel', 'priority', 'adtypes'] as const)
    routes[`GET /v1/${kind}`] = (request) => paged(request, all(kind));
  for (const kind of ['advertiser', 'campaign', 'flight', 'zone', 'priority'] as const)
    routes[`GET /v1/${kind}/{id}`] = (_, id) => ({ body: find(kind, id) });
  return routes;
}
