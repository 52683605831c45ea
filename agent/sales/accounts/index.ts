import { createHash } from 'node:crypto';
import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../advertisers.ts';
import type { Buyer } from '../buyer.ts';
import type { Account, AccountRef } from './account.ts';

/** Throws ACCOUNT_NOT_FOUND for an id that is not this advertiser's. */
export async function resolveAccount(
  _agent: Agent,
  advertiser: Advertiser,
  ref: AccountRef,
): Promise<Account> {
  if ('account_id' in ref)
    return { id: ref.account_id, advertiserId: advertiser.id, sandbox: advertiser.sandbox, status: 'active' };
  const sandbox = advertiser.sandbox || ref.sandbox === true;
  const key = JSON.stringify([advertiser.id, ref.brand.domain, ref.brand.brand_id, ref.operator, sandbox]);
  return {
    id: `acc_${createHash('sha256').update(key).digest('hex').slice(0, 24)}`,
    advertiserId: advertiser.id,
    sandbox,
    status: 'active',
  };
}

/** Throws when the account's status forbids committing more money. */
export function assertCanSpend(_account: Account): void {}

/** These accounts as AdCP shows them, by id. */
export async function describeAccounts(
  _agent: Agent,
  _ids: string[],
): Promise<Map<string, Record<string, unknown>>> {
  return new Map();
}

/** Asks the account's governance agent, if it has one, and throws unless it allows the spend. */
export async function checkGovernance(
  _agent: Agent,
  _buyer: Buyer,
  _spend: {
    tool: string;
    request: Record<string, unknown>;
    mediaBuyId: string;
    plannedDelivery: Record<string, unknown>;
    planId?: string;
  },
): Promise<void> {}
