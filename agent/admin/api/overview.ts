import { currency as currencyCode } from '../../../crds/fields.ts';
import type { Agent } from '../../agent.ts';
import { SIMULATOR } from '../../model/buy.ts';
import { addDays, dayOf } from '../../model/calendar.ts';
import { money } from '../../model/money.ts';
import { addUp } from '../../sales/books/figures.ts';
import { listProducts } from '../../sales/catalogue/editing.ts';
import { selectBuys } from '../../store/media-buys.ts';
import {
  hasAnyBuy,
  selectDailySpend,
  selectLargestActiveIds,
  selectOpenBudgets,
} from '../../store/overview.ts';
import { listAdvertisers } from '../advertisers.ts';
import { dailyTotals, summariesOf } from './buy-views.ts';
import type { BuySummary } from './buy-views.ts';
import { route } from './route.ts';

const DAYS = 30;
const PACING = { considered: 100, shown: 5 };

export type SetUpStep = 'adServer' | 'products' | 'advertisers' | 'firstBuy' | 'signIn' | 'slack';

async function setUpOf(agent: Agent): Promise<Record<SetUpStep, boolean>> {
  const { adapter, console, notifications } = agent.config;
  return {
    adServer: adapter.kind !== 'mock' && !adapter.dryRun,
    products: (await listProducts(agent, { limit: 1, archived: false })).total > 0,
    advertisers: (await listAdvertisers(agent, { limit: 1 })).length > 0,
    firstBuy: await hasAnyBuy(agent.db),
    signIn: console.oidc !== undefined,
    slack: notifications.slack !== undefined,
  };
}

/** Of the largest active buys, those that are furthest behind. */
async function pacingOf(agent: Agent, currency: string): Promise<BuySummary[]> {
  const ids = await selectLargestActiveIds(agent.db, currency, PACING.considered);
  const lead = ({ pace }: BuySummary): number => (pace ? pace.done - pace.due : 1);
  const buys = await summariesOf(agent, await selectBuys(agent.db, { ids }));
  return buys.toSorted((a, b) => lead(a) - lead(b)).slice(0, PACING.shown);
}

export const overviewRoutes = {
  /** In one currency at a time, because amounts in two are never added. */
  'GET /overview': route('Viewer', { currency: currencyCode.optional() }, async ({ agent }, input) => {
    const { timeZone, products } = agent.config;
    const today = dayOf(Date.now(), timeZone);
    const from = addDays(today, 1 - DAYS);
    const [open, daily] = await Promise.all([
      selectOpenBudgets(agent.db),
      selectDailySpend(agent.db, from, agent.adapter.name === SIMULATOR),
    ]);
    const currencies = [
      ...new Set([...open.map(({ budget }) => budget.currency), ...daily.map(({ spend }) => spend.currency)]),
    ];
    const currency = input.currency ?? currencies[0] ?? products[0]?.pricing[0]?.currency ?? 'USD';
    const delivered = daily.filter(({ spend }) => spend.currency === currency);
    return {
      currency,
      currencies,
      open: open.find(({ budget }) => budget.currency === currency) ?? {
        buys: 0,
        budget: money(0, currency),
      },
      delivered: addUp(delivered, currency),
      days: dailyTotals(delivered, currency, from, today),
      pacing: await pacingOf(agent, currency),
    };
  }),

  'GET /set-up': route('Viewer', {}, ({ agent }) => setUpOf(agent)),
};
