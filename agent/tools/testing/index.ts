import type { Agent } from '../../agent.ts';
import { principalOf } from '../../audit/entry.ts';
import { compileSchema } from '../../protocol/schemas.ts';
import type { Buyer } from '../../sales/buyer.ts';
import { ScenarioError } from '../tool.ts';
import type { Body, Feature, Scenario, Tool } from '../tool.ts';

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

/** comply_test_controller, over the scenarios that the other features bring. */
export function testing(features: Feature[]): Feature {
  const scenarios = new Map(
    features.flatMap((feature) => feature.scenarios ?? []).map((scenario) => [scenario.name, scenario]),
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
  return {
    tools: [controller],
    capabilities: (_, buyer) =>
      buyer.sandbox ? { compliance_testing: { scenarios: [...scenarios.keys()] } } : {},
  };
}
