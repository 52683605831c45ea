import type { Agent } from '../agent.ts';
import type { Buyer } from './buyer.ts';

/** The status of each of these audiences that the advertiser has, by id. */
export async function audienceStatuses(
  _agent: Agent,
  _owner: { advertiserId: string; accountId: string },
  _ids: string[],
): Promise<Map<string, { status: string; since: string; reason?: string }>> {
  return new Map();
}

/** Which of these event sources the buyer has. */
export async function knownEventSources(_agent: Agent, _buyer: Buyer, _ids: string[]): Promise<Set<string>> {
  return new Set();
}
