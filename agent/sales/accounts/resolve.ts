import { hash } from 'node:crypto';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { Account, AccountRecord, AccountRef, BrandRef } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { accountExists, insertAccount, selectAccount } from '../../store/accounts.ts';
import { transaction } from '../../store/database.ts';
import type { Database } from '../../store/database.ts';

declare module '../../agent.ts' {
  interface Sandbox {
    /** What is read in place of an account that does not exist. */
    standInAccount(advertiser: Advertiser, id: string): Account | undefined;
  }
}

export type NaturalKey = { brand: BrandRef; operator: string; sandbox?: boolean };

export const DERIVED_ID = /^acc_[0-9a-f]{24}$/;
const LONGEST_NAME = 253;

/** Every account of a sandbox advertiser is a sandbox, whatever the request says. */
export const ownRef = (advertiser: Advertiser, ref: AccountRef): AccountRef =>
  advertiser.sandbox && !('account_id' in ref) ? { ...ref, sandbox: true } : ref;

/** Not yet stored. Its id follows from its key, so it is the same before and after it is synced. */
export function blankAccount(advertiser: Advertiser, { brand, operator, ...key }: NaturalKey): AccountRecord {
  if (Math.max(brand.domain.length, operator.length, brand.brand_id?.length ?? 0) > LONGEST_NAME)
    throw new AdcpError(
      'INVALID_REQUEST',
      `An account's brand and operator are each at most ${LONGEST_NAME} characters.`,
      { field: 'account' },
    );
  const sandbox = advertiser.sandbox || key.sandbox === true;
  const { domain, brand_id } = brand;
  return {
    id: `acc_${hash('sha256', JSON.stringify([advertiser.id, domain, brand_id, operator, sandbox])).slice(0, 24)}`,
    advertiserId: advertiser.id,
    brand: brand_id ? { domain, brand_id } : { domain },
    operator,
    sandbox,
    status: 'active',
    synced: false,
    terms: {},
    subscribers: [],
    governanceAgents: [],
  };
}

/** The refusal for an id that is not this advertiser's, the same whether or not another has it. */
export async function missingAccount(
  agent: Agent,
  db: Database,
  advertiser: Advertiser,
  id: string,
  field: string,
): Promise<AdcpError> {
  if (DERIVED_ID.test(id) && (await accountExists(db, id)))
    agent.audit.violation({
      type: 'foreign_object',
      principal: principalOf(advertiser),
      object: { kind: 'account', id },
    });
  return new AdcpError('ACCOUNT_NOT_FOUND', `There is no account ${id}.`, { field });
}

export const nameOf = ({ terms, brand, operator }: AccountRecord): string =>
  terms.name ?? `${brand.brand_id ?? brand.domain}${operator === brand.domain ? '' : ` via ${operator}`}`;

export const auditDetailsOf = (account: AccountRecord): Record<string, unknown> => ({
  summary: `${nameOf(account)}: ${account.status}`,
  accountId: account.id,
  advertiserId: account.advertiserId,
  sandbox: account.sandbox,
  billing: account.terms.billing,
  paymentTerms: account.terms.paymentTerms,
});

async function lookUp(
  agent: Agent,
  advertiser: Advertiser,
  ref: AccountRef,
  use: 'read' | 'write',
): Promise<Account & Partial<AccountRecord>> {
  const stored = await selectAccount(agent.db, advertiser.id, ownRef(advertiser, ref));
  if (stored) return stored;
  const standIn =
    'account_id' in ref &&
    use === 'read' &&
    advertiser.sandbox &&
    agent.sandbox.standInAccount(advertiser, ref.account_id);
  if (standIn) return standIn;
  if ('account_id' in ref)
    throw await missingAccount(agent, agent.db, advertiser, ref.account_id, 'account.account_id');
  const blank = blankAccount(advertiser, ref);
  if (use === 'read') return blank;
  const opened = await transaction(agent.db, async (tx) => {
    if (!(await insertAccount(tx, blank))) return false;
    await agent.audit.record(tx, {
      operation: 'account.opened',
      principal: principalOf(advertiser),
      details: auditDetailsOf(blank),
    });
    return true;
  });
  return opened ? blank : ((await selectAccount(agent.db, advertiser.id, ownRef(advertiser, ref))) ?? blank);
}

const REMEMBERED_MS = 5000;
const MOST_REMEMBERED = 2000;
const remembered = perAgent(() => new Map<string, { account: Account; untilMs: number }>());

/**
 * Throws ACCOUNT_NOT_FOUND for an id that is not this advertiser's. A brand and operator need no sync first: a write
 * opens their account. A read may be given a live account's status of a few seconds ago.
 */
export async function resolveAccount(
  agent: Agent,
  advertiser: Advertiser,
  ref: AccountRef,
  use: 'read' | 'write' = 'write',
): Promise<Account> {
  const recent = remembered(agent);
  const named =
    'account_id' in ref ? ref.account_id : [ref.brand.domain, ref.brand.brand_id, ref.operator, ref.sandbox];
  const key = JSON.stringify([advertiser.id, named]);
  const known = use === 'read' && !advertiser.sandbox ? recent.get(key) : undefined;
  if (known && known.untilMs > Date.now()) return known.account;
  const { id, status, sandbox, governanceAgents = [] } = await lookUp(agent, advertiser, ref, use);
  const account = {
    id,
    advertiserId: advertiser.id,
    status,
    sandbox: sandbox || advertiser.sandbox,
    governed: governanceAgents.length > 0,
  };
  if (recent.size >= MOST_REMEMBERED) recent.clear();
  if (!account.sandbox) recent.set(key, { account, untilMs: Date.now() + REMEMBERED_MS });
  return account;
}
