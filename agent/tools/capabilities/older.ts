import type { Body } from '../../model/json.ts';

/** AdCP 3.0 closes this list. The controller's own `list_scenarios` still names them all. */
const SCENARIOS = new Set([
  'force_creative_status',
  'force_account_status',
  'force_media_buy_status',
  'force_session_status',
  'simulate_delivery',
  'simulate_budget_spend',
]);

interface Changed {
  compliance_testing?: { scenarios: string[] };
  media_buy?: { execution?: { targeting?: { geo_postal_areas?: Body } } };
}

/** Leaves out what the schema of AdCP 3.0 would reject. */
export function narrowedTo30(capabilities: Body): Body {
  const copy = structuredClone(capabilities);
  const { compliance_testing: testing, media_buy: buying } = copy as Changed;
  if (testing) testing.scenarios = testing.scenarios.filter((name) => SCENARIOS.has(name));
  const targeting = buying?.execution?.targeting;
  // It has a flag for each postal system, and not the lists by country.
  if (targeting?.geo_postal_areas)
    targeting.geo_postal_areas = Object.fromEntries(
      Object.entries(targeting.geo_postal_areas).filter(([, value]) => typeof value === 'boolean'),
    );
  return copy;
}
