import { dayOf } from '../../../agent/model/calendar.ts';
import { Refusal } from '../fake-server.ts';
import type { Route } from '../fake-server.ts';

export type Row = Record<string, any>;

export const NETWORK_ID = 77;

const invalid = (field: string, text: string): never => {
  throw new Refusal(422, { errors: { [field]: text } });
};

function find(rows: Row[], id: unknown): Row {
  const row = rows.find((candidate) => candidate.id === Number(id));
  if (!row) throw new Refusal(404, { message: 'Not found' });
  return row;
}

const CHOICES: Row = {
  impression_max_type: ['cap', 'goal'],
  pacing_type: ['asap', 'even'],
  weight: [0, 0.5, 1, 1.5, 127],
};

const formats: Record<string, Intl.DateTimeFormat> = {};

function offsetAt(instant: number, timeZone: string) {
  const parts = (formats[timeZone] ??= new Intl.DateTimeFormat('en', {
    timeZone,
    timeZoneName: 'longOffset',
  })).formatToParts(instant);
  return parts.find(({ type }) => type === 'timeZoneName')!.value.slice(3) || '+00:00';
}

/** Reads the network's wall-clock time, and answers with an offset. */
function timestamp(field: string, text: unknown, timeZone: string) {
  if (typeof text !== 'string' || !/^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$/.test(text))
    return invalid(field, 'is not a date');
  const local = `${text.slice(0, 10)}T${text.slice(11) || '00:00:00'}`;
  const guess = offsetAt(Date.parse(`${local}Z`), timeZone);
  return local + offsetAt(Date.parse(local + guess), timeZone);
}

/** What a Broadstreet network holds. */
export function createNetwork(timeZone: string) {
  let lastId = 1000;
  const network = {
    timeZone,
    /** The documented answer leaves `paused` out, and lists placements in a wrapper. A third party reports otherwise. */
    answersAsDocumented: true,
    zones: [
      { id: 31, name: 'Home top' },
      { id: 32, name: 'Home side' },
    ] as Row[],
    advertisers: [{ id: 11, name: 'Acme Outdoor' }] as Row[],
    campaigns: [] as Row[],
    advertisements: [] as Row[],
    placements: [] as Row[],
    records: [] as { campaign_id: number; at: number; view_count: number; click_count: number }[],
    add: (rows: Row[], row: Row) => rows[rows.push({ ...row, id: ++lastId }) - 1]!,
    campaign: (id: unknown) => find(network.campaigns, id),
    placementsOf: (id: unknown): Row[] =>
      network.placements.filter(({ campaign_id }) => campaign_id === Number(id)),
    /** An archived campaign keeps serving. */
    isServing: (campaign: Row): boolean => !campaign.paused && network.placementsOf(campaign.id).length > 0,
  };
  return network;
}

export type BroadstreetNetwork = ReturnType<typeof createNetwork>;

export function broadstreetRoutes(network: BroadstreetNetwork): Record<string, Route> {
  const inNetwork = (query: Row) => find([{ id: NETWORK_ID }], query.network_id);
  const campaignFrom = (body: Row) => {
    if (!body.name) invalid('name', "can't be blank");
    for (const [field, choices] of Object.entries(CHOICES))
      if (field in body && !choices.includes(body[field])) invalid(field, 'is not included in the list');
    const [start_date, end_date] = ['start_date', 'end_date'].map((field) =>
      timestamp(field, body[field], network.timeZone),
    );
    if (Date.parse(end_date!) < Date.parse(start_date!)) invalid('end_date', 'must be after the start date');
    return { ...body, start_date, end_date };
  };
  const shown = (campaign: Row) => {
    const { paused, notes: _, ...documented } = campaign;
    const views = network.records.reduce(
      (sum, row) => sum + (row.campaign_id === campaign.id ? row.view_count : 0),
      0,
    );
    const inFlight =
      Date.parse(campaign.start_date) <= Date.now() && Date.now() <= Date.parse(campaign.end_date);
    const active =
      network.isServing(campaign) && inFlight && views < (campaign.max_impression_count ?? Infinity);
    return { ...documented, active, ...(!network.answersAsDocumented && { paused }) };
  };
  const ofAdvertiser = (rows: Row[], query: Row) => {
    const { id } = find(network.advertisers, query.advertiser_id);
    return rows.filter(({ advertiser_id }) => advertiser_id === id);
  };
  const addFor = (rows: Row[], query: Row, row: Row) =>
    network.add(rows, { ...row, advertiser_id: find(network.advertisers, query.advertiser_id).id });
  return {
    'GET /api/1/networks': () => ({ body: { networks: [{ id: NETWORK_ID, name: 'Harbor News' }] } }),
    'GET /api/1/zones': ({ query }) => inNetwork(query) && { body: { zones: network.zones } },
    'GET /api/1/advertisers': ({ query }) =>
      inNetwork(query) && { body: { advertisers: network.advertisers } },
    'POST /api/1/advertisers': ({ query, body }) =>
      inNetwork(query) && { status: 201, body: { advertiser: network.add(network.advertisers, body) } },
    'GET /api/1/campaigns': ({ query }) => ({
      body: { campaigns: ofAdvertiser(network.campaigns, query).map(shown) },
    }),
    'POST /api/1/campaigns': ({ query, body }) => ({
      status: 201,
      body: { campaign: shown(addFor(network.campaigns, query, campaignFrom(body))) },
    }),
    'GET /api/1/campaigns/{id}': (_, id) => {
      const campaign = shown(network.campaign(id));
      return { body: network.answersAsDocumented ? campaign : { campaign } };
    },
    // The harder of the two readings: what is left out is cleared.
    'PUT /api/1/campaigns/{id}': ({ body }, id) => {
      const held = network.campaign(id);
      const campaign = { ...campaignFrom(body), id: held.id, advertiser_id: held.advertiser_id };
      network.campaigns[network.campaigns.indexOf(held)] = campaign;
      return { body: { campaign: shown(campaign) } };
    },
    'DELETE /api/1/campaigns/{id}': (_, id) => {
      network.campaigns.splice(network.campaigns.indexOf(network.campaign(id)), 1);
      return { status: 204 };
    },
    'GET /api/1/advertisements': ({ query }) =>
      inNetwork(query) && { body: { advertisements: ofAdvertiser(network.advertisements, query) } },
    'POST /api/1/advertisements': ({ query, body }) => {
      for (const field of ['type', 'name', 'destination', body.type === 'html' ? 'html' : 'active_url'])
        if (!body[field]) invalid(field, "can't be blank");
      return { status: 201, body: { advertisement: addFor(network.advertisements, query, body) } };
    },
    'GET /api/1/placements': ({ query }) => {
      const placement = network.placementsOf(network.campaign(query.campaign_id).id);
      return { body: network.answersAsDocumented ? { placement } : placement };
    },
    'POST /api/1/placements': ({ body }) => {
      find(network.zones, body.zone_id);
      if (
        find(network.advertisements, body.advertisement_id).advertiser_id !==
        network.campaign(body.campaign_id).advertiser_id
      )
        invalid('advertisement_id', "is another advertiser's");
      network.placements.push(body);
      return { status: 201 };
    },
    'DELETE /api/1/placements': ({ query }) => {
      const fields = ['campaign_id', 'advertisement_id', 'zone_id'];
      network.placements = network.placements.filter((row) =>
        fields.some((field) => row[field] !== Number(query[field])),
      );
      return { status: 204 };
    },
    'GET /api/1/records': ({ query: { type, id, start_date = '', end_date = '' } }) => {
      if (type !== 'campaign') invalid('type', 'is not one that this fake knows');
      const records = network.records
        .filter(({ campaign_id, at }) => {
          const day = dayOf(at, network.timeZone);
          return campaign_id === Number(id) && day >= start_date && day <= end_date;
        })
        .map(({ at, ...record }) => ({ ...record, dated: new Date(at).toISOString() }));
      return { body: { totals: { views: records.reduce((sum, row) => sum + row.view_count, 0) }, records } };
    },
  };
}
