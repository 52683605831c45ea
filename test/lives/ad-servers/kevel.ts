import type { Row } from '../../ad-servers/kevel/account.ts';
import { startKevel } from '../../ad-servers/kevel/fake.ts';
import { iso } from '../days.ts';
import { packageIdIn, replaceRows, versionsIn } from './ad-server.ts';
import type { AdServer, Line } from './ad-server.ts';

const PERCENTAGE_GOAL = 2;
const timeOf = (text: string) => Date.parse(`${text}Z`);
const textOf = (instant: number) => iso(instant).replace('Z', '0000');

export async function kevel(): Promise<AdServer> {
  const fake = await startKevel();
  const { account } = fake;
  // The adapter waits for a queued report in real time.
  account.reportsAreQueued = false;
  // Older commits, which --against tries, search without wildcards.
  account.searchesExactly = false;
  const lineOf = (flight: Row): Line => {
    const stopped = [flight, account.find('campaign', flight.CampaignId)].filter(({ IsActive }) => !IsActive);
    return {
      id: String(flight.Id),
      packageId: packageIdIn(flight.Name),
      state: stopped.some(({ IsArchived }) => IsArchived) ? 'archived' : stopped[0] ? 'paused' : 'live',
      creatives: versionsIn(account.all('ad', (ad) => ad.FlightId === flight.Id && ad.IsActive)),
      start: timeOf(flight.StartDateISO),
      end: timeOf(flight.EndDateISO),
      price: flight.RateType === 1 ? undefined : flight.Price,
      goal: flight.GoalType === PERCENTAGE_GOAL ? undefined : flight.Impressions,
      cap: flight.LifetimeCapAmountDecimal ?? undefined,
    };
  };
  return {
    connect: (currency) => ({ kevel: { ...fake.harness.connection, currency } }),
    secrets: fake.harness.secrets,
    productSettings: fake.harness.productSettings,
    models: ['cpm', 'cpc', 'flat_rate'],
    lines: (except) => account.all('flight', ({ Id }) => !except.has(String(Id))).map(lineOf),
    api: {
      fake,
      report: (id, served) =>
        replaceRows(
          account.delivery,
          ({ flightId }) => flightId === Number(id),
          served.map(({ from, impressions, clicks, revenue }) => ({
            flightId: Number(id),
            at: from,
            impressions,
            clicks,
            revenue,
          })),
        ),
      edit: (id, { state, start, end, goal, cap }) =>
        void Object.assign(
          account.find('flight', id),
          state && { IsActive: state === 'live', IsArchived: state === 'archived' },
          start && { StartDateISO: textOf(start) },
          end && { EndDateISO: textOf(end) },
          goal && { Impressions: goal },
          cap && { LifetimeCapAmount: Math.ceil(cap), LifetimeCapAmountDecimal: cap },
        ),
      canPause: () => true,
    },
    [Symbol.asyncDispose]: () => fake.close(),
  };
}
