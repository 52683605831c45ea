import type { Agent } from '../../agent.ts';
import type { Account } from '../../model/account.ts';
import type { Principal } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import type { ErrorCode } from '../../model/errors.ts';
import { lockAccounts, saveAccount, selectAccount } from '../../store/accounts.ts';
import { transaction } from '../../store/database.ts';
import { auditDetailsOf } from './resolve.ts';

type Status = Account['status'];

const NEXT: Record<Status, Status[]> = {
  pending_approval: ['active', 'rejected'],
  active: ['payment_required', 'suspended', 'closed'],
  payment_required: ['active', 'suspended', 'closed'],
  suspended: ['active', 'closed'],
  rejected: [],
  closed: [],
};

export const ACCOUNT_STATUSES = Object.keys(NEXT) as Status[];

const REFUSALS: Record<Exclude<Status, 'active'>, [ErrorCode, string]> = {
  pending_approval: ['ACCOUNT_SETUP_REQUIRED', 'has not been approved yet'],
  payment_required: ['ACCOUNT_PAYMENT_REQUIRED', 'has a balance to settle'],
  suspended: ['ACCOUNT_SUSPENDED', 'is suspended'],
  rejected: ['ACCOUNT_NOT_FOUND', 'was rejected'],
  closed: ['ACCOUNT_NOT_FOUND', 'is closed'],
};

/** Throws when the account's status forbids committing more money. */
export function assertCanSpend({ id, status }: Account): void {
  if (status === 'active') return;
  const [code, why] = REFUSALS[status];
  throw new AdcpError(code, `Account ${id} ${why}, so it cannot commit more money.`, { field: 'account' });
}

/** Returns the status that it had. Throws ACCOUNT_NOT_FOUND, or INVALID_STATE for a move that AdCP forbids. */
export function setAccountStatus(
  agent: Agent,
  principal: Principal,
  { advertiserId, id }: Pick<Account, 'advertiserId' | 'id'>,
  status: Status,
): Promise<Status> {
  return transaction(agent.db, async (tx) => {
    await lockAccounts(tx, advertiserId);
    const account = await selectAccount(tx, advertiserId, { account_id: id });
    if (!account) throw new AdcpError('ACCOUNT_NOT_FOUND', `There is no account ${id}.`);
    const previous = account.status;
    if (previous === status) return previous;
    if (!NEXT[previous].includes(status))
      throw new AdcpError('INVALID_STATE', `An account that is ${previous} cannot become ${status}.`);
    await saveAccount(tx, { ...account, status });
    const details = { ...auditDetailsOf({ ...account, status }), previous, status };
    await agent.audit.record(tx, { operation: 'account.status_changed', principal, details });
    return previous;
  });
}
