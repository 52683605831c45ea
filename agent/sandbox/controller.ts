import type { Agent } from '../agent.ts';
import { principalOf } from '../model/audit.ts';
import type { Buyer } from '../model/buyer.ts';
import type { Body } from '../model/json.ts';
import { compileSchema } from '../protocol/schemas.ts';
import type { Feature, Tool } from '../tools/tool.ts';
import { ScenarioError } from './scenario.ts';
import type { Scenario } from './scenario.ts';
import { forceAccountStatus, seedAccount } from './scenarios/accounts.ts';
import { forceAudienceStatus } from './scenarios/audiences.ts';
import { buyScenarios } from './scenarios/buys.ts';
import { seedScenarios } from './scenarios/creatives.ts';
import { deliveryScenarios } from './scenarios/delivery.ts';
import { seedPricingOption, seedProduct } from './scenarios/products.ts';
import { reviewScenarios } from './scenarios/reviews.ts';
import { taskScenarios } from './scenarios/tasks.ts';

interface Request {
  scenario: string;
  params?: Body;
}

/** Most of what is sent is kept, and read back whole. */
const LARGEST_PARAMS = 65_536;

const refusal = (error: string, detail: string, currentState?: string): Body => ({
  success: false,
  error,
  error_detail: detail,
  current_state: currentState,
});

async function play(agent: Agent, buyer: Buyer, scenario: Scenario, params: Body): Promise<Body> {
  if (JSON.stringify(params).length > LARGEST_PARAMS)
    return refusal('INVALID_PARAMS', `params is over the limit of ${LARGEST_PARAMS} characters of JSON.`);
  const validate = compileSchema(scenario.params);
  if (!validate(params))
    return refusal(
      'INVALID_PARAMS',
      (validate.errors ?? [])
        .map(({ instancePath, message }) => `params${instancePath} ${message}`)
        .join('; '),
    );
  try {
    const result = await scenario.run(agent, buyer, params as never);
    agent.audit.note({
      operation: 'sandbox.scenario',
      principal: principalOf(buyer.advertiser),
      details: { scenario: scenario.name },
    });
    return { success: true, ...result };
  } catch (error) {
    if (error instanceof ScenarioError) return refusal(error.code, error.message, error.currentState);
    throw error;
  }
}

const scenarios = new Map(
  [
    seedProduct,
    seedPricingOption,
    seedAccount,
    forceAccountStatus,
    forceAudienceStatus,
    ...buyScenarios,
    ...deliveryScenarios,
    ...reviewScenarios,
    ...seedScenarios,
    ...taskScenarios,
  ].map((scenario): [string, Scenario] => [scenario.name, scenario]),
);

const controller: Tool<Request> = {
  name: 'comply_test_controller',
  description: `For sandbox accounts only: seeds fixtures, forces states and injects delivery, to test a buyer. Scenarios: list_scenarios, ${[...scenarios.keys()].join(', ')}.`,
  writes: true,
  requestSchema: {
    type: 'object',
    required: ['scenario'],
    properties: {
      scenario: { type: 'string' },
      params: { type: 'object' },
      account: { type: 'object' },
      context: { type: 'object' },
    },
  },
  offeredTo: (_, buyer) => buyer.sandbox,
  refusesItself: true,
  async run({ agent, buyer }, { scenario: name, params = {} }) {
    if (!buyer.sandbox) return refusal('FORBIDDEN', 'The test controller is for sandbox accounts only.');
    if (name === 'list_scenarios') return { success: true, scenarios: [...scenarios.keys()] };
    const scenario = scenarios.get(name);
    return scenario
      ? play(agent, buyer, scenario, params)
      : refusal('UNKNOWN_SCENARIO', `There is no scenario ${name}.`);
  },
};

export const testController: Feature = {
  tools: [controller],
  capabilities: (_, buyer) =>
    buyer.sandbox ? { compliance_testing: { scenarios: [...scenarios.keys()] } } : {},
};
