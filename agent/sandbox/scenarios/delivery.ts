import type { Agent } from '../../agent.ts';
import type { DeliveryRow } from '../../model/ad-server/records.ts';
import { livePackages, totalBudget } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { dayOf } from '../../model/calendar.ts';
import { pick } from '../../model/json.ts';
import { allocate, compare, money, scale, subtract, toNumber } from '../../model/money.ts';
import { addUp, mergeRows } from '../../sales/books/figures.ts';
import type { Figures } from '../../sales/books/figures.ts';
import { knownDelivery } from '../../sales/delivery/read.ts';
import { transaction } from '../../store/database.ts';
import { markDeliveryRead, selectDeliveryRows, writeDeliveryRows } from '../../store/delivery.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';
import { findSandboxBuy } from './buys.ts';

/** When the caller gives none. */
const VALUE_OF_A_CONVERSION = 100;
const COUNT = { type: 'integer', minimum: 0, maximum: 1e12 };
const AMOUNT = { type: 'number', minimum: 0, maximum: 1e12 };
const MEASURES = {
  reach: AMOUNT,
  frequency: AMOUNT,
  reach_window: { type: 'object', required: ['kind'] },
  viewability: { type: 'object' },
  vendor_metric_values: {
    type: 'array',
    items: { type: 'object', required: ['vendor', 'metric_id', 'value'] },
  },
  is_final: { type: 'boolean' },
  finalized_at: { type: 'string', format: 'date-time' },
  measurement_window: { type: 'string' },
};

/** Today's rows for the figures, shared among the packages by budget. */
function spread(agent: Agent, buy: MediaBuy, { spend, conversionValue, ...counts }: Figures): DeliveryRow[] {
  const packages = livePackages(buy);
  if (packages.length === 0)
    throw new ScenarioError('INVALID_STATE', 'The media buy has no package to deliver.', buy.status);
  const weights = packages.map(({ budget }) => toNumber(budget) || 1);
  const [spends, values] = [allocate(spend, weights), conversionValue && allocate(conversionValue, weights)];
  const whole = weights.reduce((a, b) => a + b);
  const upTo = (count: number, index: number): number =>
    Math.round((count * weights.slice(0, index).reduce((a, b) => a + b, 0)) / whole);
  return packages.map(({ id }, index) => {
    const shares = Object.entries(counts).flatMap(([name, count]) =>
      count === undefined ? [] : [[name, upTo(count, index + 1) - upTo(count, index)] as const],
    );
    return {
      impressions: 0,
      ...Object.fromEntries(shares),
      packageId: id,
      day: dayOf(Date.now(), agent.config.timeZone),
      spend: spends[index] ?? spend,
      conversionValue: values?.[index],
    };
  });
}

async function inject(agent: Agent, buy: MediaBuy, figures: Figures, measures?: object): Promise<void> {
  const rows = spread(agent, buy, figures);
  await transaction(agent.db, async (tx) => {
    await markDeliveryRead(tx, buy.id, new Date(), measures);
    await writeDeliveryRows(
      tx,
      buy.id,
      mergeRows([...(await selectDeliveryRows(tx, buy.id)), ...rows], buy.currency),
    );
  });
}

const deliveredSoFar = async (agent: Agent, buy: MediaBuy): Promise<Figures> =>
  addUp((await knownDelivery(agent, buy)).rows, buy.currency);

interface Injection extends Partial<
  Record<'impressions' | 'clicks' | 'conversions' | 'views' | 'completed_views' | 'conversion_value', number>
> {
  media_buy_id: string;
  reported_spend?: { amount: number; currency: string };
}

const simulateDelivery: Scenario<Injection> = {
  name: 'simulate_delivery',
  params: {
    type: 'object',
    required: ['media_buy_id'],
    properties: {
      media_buy_id: { type: 'string' },
      impressions: COUNT,
      clicks: COUNT,
      conversions: COUNT,
      views: COUNT,
      completed_views: COUNT,
      conversion_value: AMOUNT,
      reported_spend: {
        type: 'object',
        required: ['amount', 'currency'],
        properties: { amount: AMOUNT, currency: { type: 'string' } },
      },
      ...MEASURES,
    },
  },
  async run(agent, buyer, { media_buy_id: id, ...simulated }) {
    const buy = await findSandboxBuy(agent, buyer, id);
    const {
      impressions = 0,
      clicks,
      conversions,
      views,
      completed_views: completedViews,
      reported_spend: { amount, currency } = { amount: 0, currency: buy.currency },
    } = simulated;
    if (currency !== buy.currency)
      throw new ScenarioError('INVALID_PARAMS', `The media buy is in ${buy.currency}.`);
    const value = simulated.conversion_value ?? (conversions && conversions * VALUE_OF_A_CONVERSION);
    const conversionValue = value === undefined ? undefined : money(value, currency);
    await inject(
      agent,
      buy,
      {
        impressions,
        clicks,
        conversions,
        conversionValue,
        views,
        completedViews,
        spend: money(amount, currency),
      },
      pick(simulated, Object.keys(MEASURES)),
    );
    const total = await deliveredSoFar(agent, buy);
    return {
      simulated,
      cumulative: {
        ...pick(total, ['impressions', 'clicks', 'conversions']),
        reported_spend: { amount: toNumber(total.spend), currency },
      },
    };
  },
};

const simulateSpend: Scenario<{ media_buy_id: string; spend_percentage: number }> = {
  name: 'simulate_budget_spend',
  params: {
    type: 'object',
    required: ['media_buy_id', 'spend_percentage'],
    properties: {
      media_buy_id: { type: 'string' },
      spend_percentage: { type: 'number', minimum: 0, maximum: 100 },
    },
  },
  async run(agent, buyer, { media_buy_id: id, spend_percentage }) {
    const buy = await findSandboxBuy(agent, buyer, id);
    const budget = totalBudget(buy);
    if (toNumber(budget) === 0) throw new ScenarioError('INVALID_PARAMS', 'The media buy has no budget.');
    const [target, { spend }] = [
      scale(budget, Math.round(spend_percentage * 1e4), 1e6),
      await deliveredSoFar(agent, buy),
    ];
    if (compare(target, spend) < 0)
      throw new ScenarioError(
        'INVALID_PARAMS',
        `The media buy has already spent ${spend.amount}, which is more.`,
      );
    await inject(agent, buy, { impressions: 0, spend: subtract(target, spend) });
    const view = (value: typeof budget): object => ({ amount: toNumber(value), currency: buy.currency });
    return { simulated: { spend_percentage, computed_spend: view(target), budget: view(budget) } };
  },
};

export const deliveryScenarios: Scenario[] = [simulateDelivery, simulateSpend];
