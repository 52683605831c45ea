// What a package refers to must exist and be the buyer's own.
import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { pick } from '../../model/json.ts';
import type { Product } from '../../model/product.ts';
import { audienceStatuses, knownEventSources } from '../accounts/audiences.ts';
import type { PackageFields } from '../buys/requests.ts';
import { checkInventoryLists } from '../catalogue/property-lists.ts';
import { goalsOf, takesGoals } from '../rules/goals.ts';

export async function checkTargets(
  agent: Agent,
  buyer: Buyer,
  targeting: Record<string, unknown>,
  product: Product,
  field: string,
): Promise<void> {
  // A field that the adapter cannot target is left for the rules, which refuse it as such.
  const honoured = pick(targeting, agent.adapter.capabilities.targeting.other);
  await checkInventoryLists(agent, buyer, product, honoured, field);
  for (const name of ['audience_include', 'audience_exclude']) {
    const ids = honoured[name] as string[] | undefined;
    if (!ids) continue;
    const known = await audienceStatuses(
      agent,
      { advertiserId: buyer.advertiser.id, accountId: buyer.account?.id ?? '' },
      ids,
    );
    const index = ids.findIndex((id) => !known.has(id));
    if (index >= 0)
      throw new AdcpError(
        'INVALID_REQUEST',
        `There is no audience ${ids[index]}. Send it with sync_audiences first.`,
        { field: `${field}.${name}[${index}]` },
      );
  }
}

export async function checkEventSources(
  agent: Agent,
  buyer: Buyer,
  request: PackageFields,
  field: string,
): Promise<void> {
  if (!takesGoals(agent.adapter.capabilities)) return;
  for (const [goal, { event_sources: sources }] of goalsOf({ terms: request }).entries()) {
    if (!sources) continue;
    const ids = sources.map((source) => source.event_source_id);
    const known = await knownEventSources(agent, buyer, ids);
    const index = ids.findIndex((id) => !known.has(id));
    if (index < 0) continue;
    throw new AdcpError(
      'INVALID_REQUEST',
      `There is no event source ${ids[index]}. Send it with sync_event_sources first.`,
      { field: `${field}[${goal}].event_sources[${index}].event_source_id` },
    );
  }
}
