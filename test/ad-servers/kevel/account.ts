import { Refusal } from '../fake-server.ts';

export type Row = Record<string, any>;

export const refuse = (message: string, status = 400): never => {
  throw new Refusal(status, { message });
};

const metro = (Code: string, Name: string) => ({ [Code]: { Code, Name } });
const region = (CountryCode: string, Code: string, Metros: Row | null = null) => ({
  [Code]: { CountryCode, Code, Name: Code, Metros },
});

export const REGIONS: Record<string, Row> = {
  US: {
    ...region('US', 'NY', metro('501', 'New York')),
    ...region('US', 'NJ', { ...metro('501', 'New York'), ...metro('504', 'Philadelphia') }),
    ...region('US', 'CA', metro('803', 'Los Angeles')),
  },
  CA: region('CA', 'ON'),
  GB: region('GB', 'SCT'),
  DE: region('DE', 'BY'),
};

/** What a Kevel account holds. Ids are unique across kinds, so that a mixed-up one is found out. */
export function createAccount() {
  const table = (...rows: Row[]) => new Map(rows.map((row) => [row.Id as number, row]));
  let lastId = 1_000_000;
  const tables = {
    advertiser: table({ Id: 11, Title: 'Acme Outdoor', IsActive: true }),
    site: table({ Id: 21, Title: 'Harbor News', Url: 'https://harbornews.example' }),
    zone: table({ Id: 31, Name: 'Home top', SiteId: 21 }, { Id: 32, Name: 'Home side', SiteId: 21 }),
    channel: table({ Id: 41, Title: 'All sites' }),
    priority: table({ Id: 51, Name: 'Premium', ChannelId: 41 }, { Id: 52, Name: 'House', ChannelId: 41 }),
    adtypes: table({ Id: 5, Width: 300, Height: 250 }, { Id: 4, Width: 728, Height: 90 }),
    campaign: table(),
    flight: table(),
    creative: table(),
    ad: table(),
  };
  type Kind = keyof typeof tables;
  return {
    tables,
    /** By UTC instant. */
    delivery: [] as { flightId: number; at: number; impressions: number; clicks: number; revenue: number }[],
    frequencyCapsEnabled: true,
    /** A report is still running when it is first asked for. */
    reportsAreQueued: true,
    /** Otherwise a search finds its term anywhere in a name. */
    searchesExactly: true,
    /** A report over more days than this is too large. */
    longestReportDays: Infinity,
    newId: () => ++lastId,
    add: (kind: Kind, row: Row): Row => {
      const added = { ...row, Id: ++lastId, Version: 1 };
      tables[kind].set(added.Id, added);
      return added;
    },
    find: (kind: Kind, id: unknown, status = 404): Row =>
      tables[kind].get(Number(id)) ?? refuse(`No ${kind} with Id ${String(id)}`, status),
    /** Those that are not deleted. */
    all: (kind: Kind, where: (row: Row) => boolean = () => true) =>
      [...tables[kind].values()].filter((row) => !row.IsDeleted && where(row)),
  };
}

export type KevelAccount = ReturnType<typeof createAccount>;
