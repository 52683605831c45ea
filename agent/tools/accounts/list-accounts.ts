import type { Account, AccountRef } from '../../model/account.ts';
import { describeAccount } from '../../sales/accounts/describe.ts';
import { ownRef } from '../../sales/accounts/resolve.ts';
import { selectAccounts } from '../../store/accounts.ts';
import { pageAnswer, readPage } from '../page.ts';
import type { PageRequest } from '../page.ts';
import type { Tool } from '../tool.ts';

interface Request {
  account?: AccountRef;
  status?: Account['status'];
  sandbox?: boolean;
  pagination?: PageRequest;
}

export const listAccounts: Tool<Request> = {
  name: 'list_accounts',
  description: 'Lists your accounts, with their status and terms.',
  writes: false,
  ignoresAccount: true,
  async run({ agent, buyer: { advertiser } }, { account, status, sandbox, pagination }) {
    const { size, after } = readPage(pagination);
    const ref = account && ownRef(advertiser, account);
    const found = await selectAccounts(agent.db, advertiser.id, {
      ref,
      status,
      sandbox,
      after,
      limit: size + 1,
    });
    const page = found.slice(0, size);
    return {
      accounts: page.map(describeAccount),
      pagination: pageAnswer(found.length > size ? page.at(-1)?.id : undefined),
    };
  },
};
