import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { Buyer } from '../../model/buyer.ts';
import { messageOf } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import { transaction } from '../../store/database.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';
import { listingOfSeed } from '../seeds/product.ts';
import { lockSeeds, saveSeed } from '../store/seeded-products.ts';
import type { Seed } from '../store/seeded-products.ts';
import { fixtureId, pricingFixture, productFixture } from './fixture-schemas.ts';
import { seedAnswer } from './reseeding.ts';

const MOST_SEEDS = 500;
const LARGEST_SEED = 32_768;

function check(agent: Agent, seed: Seed): void {
  if (JSON.stringify(seed).length > LARGEST_SEED)
    throw new ScenarioError(
      'INVALID_PARAMS',
      `A product and its prices are at most ${LARGEST_SEED} characters of JSON.`,
    );
  try {
    // Built once here, so that a fixture which cannot be shown is never stored.
    listingOfSeed(agent, seed);
  } catch (error) {
    throw new ScenarioError('INVALID_PARAMS', `The fixture is not a product: ${messageOf(error)}`);
  }
}

function plant(
  agent: Agent,
  { advertiser }: Buyer,
  id: string,
  change: (earlier: Seed | undefined) => Pick<Seed, 'fixture' | 'pricing'> & { answer: Body },
): Promise<Body> {
  return transaction(agent.db, async (tx) => {
    const seeds = await lockSeeds(tx, advertiser.id);
    const earlier = seeds.find((seed) => seed.id === id);
    if (!earlier && seeds.length >= MOST_SEEDS)
      throw new ScenarioError('INVALID_STATE', `A sandbox holds at most ${MOST_SEEDS} seeded products.`);
    const { answer, ...content } = change(earlier);
    const seed = { id, ...content, turn: Math.max(0, ...seeds.map(({ turn }) => turn)) + 1 };
    check(agent, seed);
    await saveSeed(tx, advertiser.id, seed);
    const details = { summary: id, productId: id, sandbox: true };
    await agent.audit.record(tx, {
      operation: 'product.seeded',
      principal: principalOf(advertiser),
      details,
    });
    return answer;
  });
}

export const seedProduct: Scenario<{ product_id: string; fixture?: Body }> = {
  name: 'seed_product',
  params: {
    type: 'object',
    required: ['product_id'],
    properties: { product_id: fixtureId, fixture: productFixture },
  },
  run: (agent, buyer, { product_id: id, fixture = {} }) =>
    plant(agent, buyer, id, (earlier) => ({
      answer: seedAnswer(`Product ${id}`, earlier?.fixture, fixture),
      fixture,
      pricing: earlier?.pricing ?? [],
    })),
};

export const seedPricingOption: Scenario<{ product_id: string; pricing_option_id: string; fixture?: Body }> =
  {
    name: 'seed_pricing_option',
    params: {
      type: 'object',
      required: ['product_id', 'pricing_option_id'],
      properties: { product_id: fixtureId, pricing_option_id: fixtureId, fixture: pricingFixture },
    },
    run: (agent, buyer, { product_id: productId, pricing_option_id: id, fixture }) =>
      plant(agent, buyer, productId, (product) => {
        if (!product) throw new ScenarioError('INVALID_PARAMS', `Seed product ${productId} first.`);
        const option = { ...fixture, pricing_option_id: id };
        const earlier = product.pricing.find((one) => one.pricing_option_id === id);
        const answer = seedAnswer(`Pricing option ${id}`, earlier, option);
        return {
          answer,
          fixture: product.fixture,
          pricing: earlier ? product.pricing : [...product.pricing, option],
        };
      }),
  };
