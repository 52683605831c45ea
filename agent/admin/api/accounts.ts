import { z } from 'zod';
import { accountsOf } from '../../sales/accounts/describe.ts';
import { ACCOUNT_STATUSES, setAccountStatus } from '../../sales/accounts/status.ts';
import { pageOf, paging, reference } from './fields.ts';
import { route } from './route.ts';

export interface AccountView {
  id: string;
  name: string;
  status: string;
  sandbox: boolean;
}

export const accountRoutes = {
  'GET /advertisers/:advertiserId/accounts': route(
    'Viewer',
    { advertiserId: reference, ...paging },
    async ({ agent }, { advertiserId, cursor, limit }) => {
      const found = await accountsOf(agent, advertiserId, { after: cursor, limit: limit + 1 });
      const views = found.map(
        ({ account_id: id, name, status, sandbox }) => ({ id, name, status, sandbox }) as AccountView,
      );
      return pageOf(views, limit, ({ id }) => id);
    },
  ),

  'PATCH /advertisers/:advertiserId/accounts/:id': route(
    'Admin',
    { advertiserId: reference, id: reference, status: z.enum(ACCOUNT_STATUSES) },
    async ({ agent, principal }, { status, ...account }) => ({
      status,
      previous: await setAccountStatus(agent, principal, account, status),
    }),
  ),
};
