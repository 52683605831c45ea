import type { Body } from '../tool.ts';

/** AdCP 3.0 closes this list. The controller's own `list_scenarios` still names them all. */
const SCENARIOS = new Set([
  'force_creative_status',
  'force_account_status',
  'force_media_buy_status',
  'force_session_status',
  'simulate_delivery',
  'simulate_budget_spend',
]);

/** Leaves out what the schema of AdCP 3.0 would reject. */
export function narrowedTo30(capabilities: Body): Body {
  const testing = capabilities.compliance_testing as { scenarios: string[] } | undefined;
  return {
    ...capabilities,
    compliance_testing: testing && { scenarios: testing.scenarios.filter((name) => SCENARIOS.has(name)) },
  };
}
