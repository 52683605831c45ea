import { z } from 'zod';
import { consoleUserSpec } from '../../../crds/tenant/console.ts';
import { deleteSessionsOf } from '../../store/console-sessions.ts';
import { deleteUser, insertUser, updateUser } from '../../store/console-users.ts';
import { transaction } from '../../store/database.ts';
import { userPrincipal } from '../auth/staff.ts';
import { findUser, listUsers } from '../auth/users.ts';
import type { User } from '../auth/users.ts';
import { existing, Problem, readOnly } from '../http/problem.ts';
import { pageOf, paging } from './fields.ts';
import { route } from './route.ts';
import type { AdminCall } from './route.ts';

const { role } = consoleUserSpec.shape;
const email = consoleUserSpec.shape.email.toLowerCase();

async function checkEditable({ agent, principal }: AdminCall, address: string): Promise<User> {
  const user = existing(await findUser(agent, address), `user ${address}`);
  if (user.source === 'yaml') throw readOnly(address);
  if (principal.id === userPrincipal(address).id)
    throw new Problem(409, 'You cannot change your own access. Ask another Admin.');
  return user;
}

export const userRoutes = {
  'GET /users': route('Viewer', paging, async ({ agent }, { cursor, limit }) =>
    pageOf(await listUsers(agent, { after: cursor, limit: limit + 1 }), limit, (user) => user.email),
  ),

  'POST /users': route('Admin', { email, role }, async ({ agent, record }, input): Promise<User> => {
    const user = { ...input, disabled: false };
    if ((await findUser(agent, user.email))?.source === 'yaml') throw readOnly(user.email);
    await transaction(agent.db, async (tx) => {
      if (!(await insertUser(tx, user))) throw new Problem(409, `${user.email} is already a user.`);
      await record(tx, 'user.created', { ...input, summary: `${user.email} as ${user.role}` });
    });
    return { ...user, source: 'console' };
  }),

  'PATCH /users/:email': route(
    'Admin',
    { email, role: role.optional(), disabled: z.boolean().optional() },
    async (call, input): Promise<User> => {
      const before = await checkEditable(call, input.email);
      const user = { ...before, ...input };
      if (user.role === before.role && user.disabled === before.disabled) return user;
      await transaction(call.agent.db, async (tx) => {
        await updateUser(tx, input);
        // So that enabling them again brings no old session back.
        if (input.disabled) await deleteSessionsOf(tx, user.email);
        const summary = `${user.email} is ${user.disabled ? 'disabled' : user.role}`;
        await call.record(tx, 'user.updated', { ...input, summary });
      });
      return user;
    },
  ),

  'DELETE /users/:email': route('Admin', { email }, async (call, input) => {
    await checkEditable(call, input.email);
    await transaction(call.agent.db, async (tx) => {
      await deleteUser(tx, input.email);
      await deleteSessionsOf(tx, input.email);
      await call.record(tx, 'user.deleted', { ...input, summary: input.email });
    });
  }),
};
