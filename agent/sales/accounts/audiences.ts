import type { Agent } from '../../agent.ts';
import type { Owner, Synced } from '../../model/audience.ts';
import type { Buyer } from '../../model/buyer.ts';
import { selectAccount } from '../../store/accounts.ts';
import { selectAudiencesById } from '../../store/audiences.ts';
import { selectEventSourcesById } from '../../store/event-sources.ts';

export const takesAudiences = ({ adapter }: Agent): boolean =>
  adapter.capabilities.targeting.other.includes('audience_include');

export const takesConversions = ({ adapter }: Agent): boolean =>
  adapter.capabilities.packageTerms?.includes('optimization_goals') ?? false;

/** By id, what an account can use: its own, and in a sandbox also what the advertiser's other sandbox accounts have. */
export function usableBy<T extends Synced>(
  all: T[],
  accountId: string | undefined,
  sandbox: boolean,
): Map<string, T> {
  const shared = sandbox ? all.filter((one) => one.sandbox) : [];
  return new Map(
    [...shared, ...all.filter((one) => one.accountId === accountId)].map((one) => [one.id, one]),
  );
}

/** The status of each of these audiences that the account can use, by id. */
export async function audienceStatuses(
  agent: Agent,
  { advertiserId, accountId }: Owner,
  ids: string[],
): Promise<Map<string, { status: string; since: string; reason?: string }>> {
  const all = ids.length > 0 ? await selectAudiencesById(agent.db, advertiserId, ids) : [];
  const mayShare = all.some((one) => one.sandbox && one.accountId !== accountId);
  const account = mayShare
    ? await selectAccount(agent.db, advertiserId, { account_id: accountId })
    : undefined;
  const usable = [...usableBy(all, accountId, account?.sandbox ?? false).values()];
  return new Map(
    usable.map(({ id, status, since, reason }) => [
      id,
      { status, since: since.toISOString(), reason: reason ?? undefined },
    ]),
  );
}

/** Which of these event sources the buyer has. */
export async function knownEventSources(agent: Agent, buyer: Buyer, ids: string[]): Promise<Set<string>> {
  const all = await selectEventSourcesById(agent.db, buyer.advertiser.id, ids);
  return new Set(usableBy(all, buyer.account?.id, buyer.sandbox).keys());
}
