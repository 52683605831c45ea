import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { selectAccount } from '../../store/accounts.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { assertCanSpend } from '../accounts/status.ts';

/** Throws unless the buy's advertiser and account may still commit money. Not for use inside a transaction. */
export async function assertMayBuy(
  agent: Agent,
  { advertiserId, accountId }: Pick<MediaBuy, 'advertiserId' | 'accountId'>,
): Promise<void> {
  const advertiser: (Advertiser & { disabled?: boolean }) | undefined = await findAdvertiser(
    agent,
    advertiserId,
  );
  if (!advertiser || advertiser.disabled)
    throw new AdcpError(
      'ACCOUNT_SUSPENDED',
      `Advertiser ${advertiserId} has been ${advertiser ? 'disabled' : 'removed'}, so it cannot commit more money.`,
    );
  const account = accountId && (await selectAccount(agent.db, advertiserId, { account_id: accountId }));
  if (account) assertCanSpend(account);
}
