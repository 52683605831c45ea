import type { Agent } from '../agent.ts';
import type { Buyer } from '../model/buyer.ts';
import type { Body } from '../model/json.ts';

/** A comply_test_controller scenario. It only ever runs for a sandbox buyer, and returns the success fields. */
export interface Scenario<Params = never> {
  name: string;
  /** The JSON Schema of `params`. */
  params: Record<string, unknown>;
  run(agent: Agent, buyer: Buyer, params: Params): Promise<Body>;
}

/** Refuses a scenario, with one of the test controller's own codes. */
export class ScenarioError extends Error {
  override readonly name = 'ScenarioError';
  readonly code: 'INVALID_TRANSITION' | 'INVALID_STATE' | 'NOT_FOUND' | 'INVALID_PARAMS' | 'FORBIDDEN';
  readonly currentState?: string;

  constructor(code: ScenarioError['code'], message: string, currentState?: string) {
    super(message);
    this.code = code;
    this.currentState = currentState;
  }
}
