import type { Agent } from '../../agent.ts';
import type { AccountRecord } from '../../model/account.ts';
import { selectAccounts } from '../../store/accounts.ts';
import { nameOf } from './resolve.ts';

type Shown = Record<string, unknown>;

/** As AdCP shows it. Bank details and credentials are write-only. */
export function describeAccount(account: AccountRecord): Shown {
  const { terms, governanceAgents } = account;
  return {
    account_id: account.id,
    name: nameOf(account),
    status: account.status,
    brand: account.brand,
    operator: account.operator,
    account_scope: 'operator_brand',
    sandbox: account.sandbox,
    billing: terms.billing,
    payment_terms: terms.paymentTerms,
    billing_entity: terms.billingEntity && { ...terms.billingEntity, bank: undefined },
    governance_agents: governanceAgents.length > 0 ? governanceAgents.map(({ url }) => ({ url })) : undefined,
    notification_configs: account.subscribers.map(({ authentication, ...subscriber }) => ({
      ...subscriber,
      authentication: authentication && { schemes: authentication.schemes },
    })),
  };
}

/** These accounts of an advertiser, by id, as other objects show them: without their subscribers. */
export async function describeAccounts(
  agent: Agent,
  ids: string[],
  advertiserId: string,
): Promise<Map<string, Shown>> {
  const accounts =
    ids.length > 0 ? await selectAccounts(agent.db, advertiserId, { ids: [...new Set(ids)] }) : [];
  return new Map(
    accounts.map((account) => [account.id, { ...describeAccount(account), notification_configs: undefined }]),
  );
}

/** A page of an advertiser's accounts as AdCP shows them, by id. */
export async function accountsOf(
  agent: Agent,
  advertiserId: string,
  page: { after?: string; limit: number },
): Promise<Shown[]> {
  return (await selectAccounts(agent.db, advertiserId, page)).map(describeAccount);
}
