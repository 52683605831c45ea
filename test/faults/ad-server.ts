import { setTimeout as sleep } from 'node:timers/promises';
import type { FakeKevel } from '../ad-servers/kevel/fake.ts';
import { query } from '../support/sql.ts';

/** The example product's. */
export const CPM = 12.5;

/** What happens on Kevel without the agent: ads serve, and staff edit flights. */
export function adServerOf({ account }: FakeKevel, databaseUrl: string) {
  const flightsOf = (buyId: string) =>
    account.all('flight', ({ CampaignId }) => account.find('campaign', CampaignId).Name.includes(buyId));
  const servedBy = (flightIds: number[]) =>
    account.delivery.reduce((sum, row) => sum + (flightIds.includes(row.flightId) ? row.impressions : 0), 0);
  const isAtWork = (buyId: string) =>
    query(databaseUrl, 'SELECT FROM jobs WHERE strpos(lane, $1) > 0', [buyId]).then(
      (jobs) => jobs.length > 0,
      () => true,
    );
  return {
    /** A third of what each running flight has left. */
    serve(buyId: string) {
      for (const { Id, Impressions, Price } of flightsOf(buyId).filter(({ IsActive }) => IsActive)) {
        const impressions = Math.floor((Impressions - servedBy([Id])) / 3);
        const revenue = (impressions * Price) / 1000;
        account.delivery.push({ flightId: Id, at: Date.now(), impressions, clicks: 0, revenue });
      }
    },
    /** What the flights of a package have served, at its price. */
    spentBy(packageId: string) {
      const flights = account.all('flight', ({ Name }) => Name.includes(packageId));
      return (servedBy(flights.map(({ Id }) => Id)) * CPM) / 1000;
    },
    /** Kevel has no conditional write, so an edit between the agent's read and its write is lost whatever it does. */
    async edit(buyId: string, fields: object, signal: AbortSignal) {
      while (await isAtWork(buyId)) await sleep(200, undefined, { signal });
      for (const flight of flightsOf(buyId)) Object.assign(flight, fields);
    },
  };
}

export type AdServer = ReturnType<typeof adServerOf>;
