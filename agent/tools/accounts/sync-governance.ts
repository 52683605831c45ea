import type { AccountRef, GovernanceAgent } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import { auditDetailsOf, blankAccount, missingAccount, ownRef } from '../../sales/accounts/resolve.ts';
import type { NaturalKey } from '../../sales/accounts/resolve.ts';
import { lockAccounts, saveAccount, selectAccount } from '../../store/accounts.ts';
import type { Transaction } from '../../store/database.ts';
import type { Call, Tool } from '../tool.ts';
import { checkWebhookTarget } from '../webhook-target.ts';

interface Entry {
  account: AccountRef;
  /** One in AdCP 3.1. With 3.0's several, each must approve. */
  governance_agents: GovernanceAgent[];
}

async function register(
  { agent, buyer: { advertiser } }: Call,
  tx: Transaction,
  entry: Entry,
  field: string,
): Promise<Body> {
  const { account: ref } = entry;
  const governanceAgents = entry.governance_agents.map(({ url, authentication }, index) => {
    const at = `${field}.governance_agents[${index}]`;
    if (authentication.schemes[0] !== 'Bearer')
      throw unsupported(`${at}.authentication.schemes`, 'must be Bearer');
    checkWebhookTarget(agent, { url, authentication }, at);
    return { url, authentication };
  });
  const stored = await selectAccount(tx, advertiser.id, ownRef(advertiser, ref));
  if (!stored && 'account_id' in ref)
    throw await missingAccount(agent, tx, advertiser, ref.account_id, `${field}.account.account_id`);
  const account = { ...(stored ?? blankAccount(advertiser, ref as NaturalKey)), governanceAgents };
  await saveAccount(tx, account);
  const details = { ...auditDetailsOf(account), hosts: governanceAgents.map(({ url }) => new URL(url).host) };
  await agent.audit.record(tx, {
    operation: 'governance.registered',
    principal: principalOf(advertiser),
    details,
  });
  return { status: 'synced', governance_agents: governanceAgents.map(({ url }) => ({ url })) };
}

export const syncGovernance: Tool<{ accounts: Entry[] }> = {
  name: 'sync_governance',
  description:
    "Registers an account's governance agent, replacing any earlier one. From then on each buy needs a plan_id and " +
    'governance_context, and is booked only if that agent approves it.',
  writes: true,
  ignoresAccount: true,
  run: (call, request) =>
    call.commit(async (tx) => {
      await lockAccounts(tx, call.buyer.advertiser.id);
      const accounts: Body[] = [];
      for (const [index, entry] of request.accounts.entries()) {
        const outcome = await register(call, tx, entry, `accounts[${index}]`).catch((error: unknown) => {
          if (error instanceof AdcpError) return { status: 'failed', errors: [error.wire] };
          throw error;
        });
        accounts.push({ account: entry.account, ...outcome });
      }
      return { accounts };
    }),
};
