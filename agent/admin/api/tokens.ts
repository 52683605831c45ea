import { z } from 'zod';
import { generateToken, hashToken } from '../../../crds/credentials.ts';
import { text } from '../../../crds/fields.ts';
import { newId } from '../../model/ids.ts';
import { hasExpired } from '../../sales/accounts/advertisers.ts';
import { insertToken, selectTokens, updateLiveToken } from '../../store/advertisers.ts';
import type { StoredToken, TokenChange } from '../../store/advertisers.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { advertiserOf, editableAdvertiser } from '../advertisers.ts';
import { existing, Problem } from '../http/problem.ts';
import { allReplicasKnow } from './advertisers.ts';
import { instant, pageOf, paging, reference } from './fields.ts';
import { route } from './route.ts';
import type { AdminCall } from './route.ts';

export type TokenView = Omit<StoredToken, 'hash'> & { state: 'active' | 'expired' | 'revoked' };
/** The only time that a token's value is seen. */
export type IssuedToken = TokenView & { token: string };

const one = { advertiserId: reference, id: reference };
const future = instant.refine((time) => Date.parse(time) > Date.now(), 'must be in the future');

function viewOf({ hash: _, ...token }: StoredToken): TokenView {
  return { ...token, state: token.revokedAt ? 'revoked' : hasExpired(token) ? 'expired' : 'active' };
}

function detailsOf({
  id,
  advertiserId,
  label,
  expiresAt,
}: Omit<StoredToken, 'hash'>): Record<string, unknown> {
  return { tokenId: id, advertiserId, expiresAt, summary: `${label}, for ${advertiserId}` };
}

async function issue(
  tx: Transaction,
  wanted: Pick<StoredToken, 'advertiserId' | 'label' | 'expiresAt'>,
): Promise<IssuedToken> {
  const token = generateToken();
  const stored = await insertToken(tx, { ...wanted, id: newId('tok'), hash: hashToken(token) });
  return { ...viewOf(existing(stored, 'room for the token')), token };
}

async function changeToken<T>(
  { agent }: AdminCall,
  which: Pick<StoredToken, 'id' | 'advertiserId'>,
  change: TokenChange,
  alongside: (tx: Transaction, changed: TokenView) => Promise<T>,
): Promise<T> {
  await editableAdvertiser(agent, which.advertiserId);
  existing((await selectTokens(agent.db, which))[0], `token ${which.id}`);
  const result = await transaction(agent.db, async (tx) => {
    const changed = await updateLiveToken(tx, which, change);
    if (!changed) throw new Problem(409, 'This token has expired or been revoked. Issue a new one.');
    return alongside(tx, viewOf(changed));
  });
  await allReplicasKnow();
  return result;
}

const recorded = (call: AdminCall, operation: string) => async (tx: Transaction, token: TokenView) => {
  await call.record(tx, operation, detailsOf(token));
  return token;
};

export const tokenRoutes = {
  'GET /advertisers/:advertiserId/tokens': route(
    'Viewer',
    { advertiserId: reference, ...paging },
    async ({ agent }, { advertiserId, cursor, limit }) => {
      await advertiserOf(agent, advertiserId);
      const found = await selectTokens(agent.db, { advertiserId, before: cursor, limit: limit + 1 });
      return pageOf(found.map(viewOf), limit, ({ id }) => id);
    },
  ),

  'POST /advertisers/:advertiserId/tokens': route(
    'Admin',
    { advertiserId: reference, label: text(100).default('API token'), expiresAt: future.optional() },
    async ({ agent, record }, input) => {
      await editableAdvertiser(agent, input.advertiserId);
      return transaction(agent.db, async (tx) => {
        const issued = await issue(tx, input);
        await record(tx, 'token.issued', detailsOf(issued));
        return issued;
      });
    },
  ),

  'PATCH /advertisers/:advertiserId/tokens/:id': route(
    'Admin',
    { ...one, expiresAt: instant.nullable() },
    (call, input) =>
      changeToken(
        call,
        input,
        { expiresAt: input.expiresAt ? new Date(input.expiresAt) : null },
        recorded(call, 'token.expiry_changed'),
      ),
  ),

  'POST /advertisers/:advertiserId/tokens/:id/revoke': route('Admin', one, (call, input) =>
    changeToken(call, input, { revoke: true }, recorded(call, 'token.revoked')),
  ),

  'POST /advertisers/:advertiserId/tokens/:id/rotate': route(
    'Admin',
    {
      ...one,
      overlapSeconds: z
        .int()
        .min(0)
        .max(30 * 86_400)
        .default(86_400),
      expiresAt: future.optional(),
    },
    (call, { overlapSeconds, expiresAt, ...which }) =>
      changeToken(
        call,
        which,
        { noLaterThan: new Date(Date.now() + overlapSeconds * 1000) },
        async (tx, old) => {
          const issued = await issue(tx, { advertiserId: old.advertiserId, label: old.label, expiresAt });
          await call.record(tx, 'token.rotated', { ...detailsOf(issued), replaces: old.id, overlapSeconds });
          return issued;
        },
      ),
  ),
};
