import type { Account, BrandRef } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { auditDetailsOf, blankAccount, DERIVED_ID } from '../../sales/accounts/resolve.ts';
import { ACCOUNT_STATUSES, setAccountStatus } from '../../sales/accounts/status.ts';
import { insertAccount, lockAccounts, selectAccount } from '../../store/accounts.ts';
import { transaction } from '../../store/database.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';
import { seedAnswer } from './reseeding.ts';

declare module '../../model/account.ts' {
  interface AccountTerms {
    /** What it was seeded from. */
    fixture?: Record<string, unknown>;
  }
}

type Fixture = {
  name?: string;
  brand?: BrandRef;
  operator?: string;
  billing?: string;
  payment_terms?: string;
  status?: Account['status'];
};

const id = { type: 'string', pattern: '^[!-~]{1,128}$' };
const status = { enum: ACCOUNT_STATUSES };

export const seedAccount: Scenario<{ account_id: string; fixture?: Fixture }> = {
  name: 'seed_account',
  params: {
    type: 'object',
    required: ['account_id'],
    properties: {
      account_id: { ...id, not: { pattern: DERIVED_ID.source } },
      fixture: {
        type: 'object',
        properties: {
          name: { type: 'string' },
          brand: { $ref: '/core/brand-ref.json' },
          operator: { $ref: '/core/brand-ref.json#/properties/domain' },
          billing: { $ref: '/enums/billing-party.json' },
          payment_terms: { $ref: '/enums/payment-terms.json' },
          sandbox: { const: true },
          status,
        },
      },
    },
  },
  run: (agent, { advertiser }, { account_id: accountId, fixture = {} }) =>
    transaction(agent.db, async (tx) => {
      await lockAccounts(tx, advertiser.id);
      const earlier = await selectAccount(tx, advertiser.id, { account_id: accountId });
      const answer = seedAnswer(`Account ${accountId}`, earlier?.terms.fixture, fixture);
      if (earlier) return answer;
      const { name, billing, payment_terms: paymentTerms } = fixture;
      const brand = fixture.brand ?? {
        domain: `${accountId.toLowerCase().replace(/[^a-z0-9]/g, '0')}.example`,
      };
      const account = {
        ...blankAccount(advertiser, { brand, operator: fixture.operator ?? brand.domain, sandbox: true }),
        id: accountId,
        synced: true,
        status: fixture.status ?? 'active',
        terms: { name, billing, paymentTerms, fixture },
      };
      if (!(await insertAccount(tx, account)))
        throw new ScenarioError('INVALID_PARAMS', 'That brand and operator have a sandbox account already.');
      await agent.audit.record(tx, {
        operation: 'account.seeded',
        principal: principalOf(advertiser),
        details: auditDetailsOf(account),
      });
      return answer;
    }),
};

export const forceAccountStatus: Scenario<{ account_id: string; status: Account['status'] }> = {
  name: 'force_account_status',
  params: { type: 'object', required: ['account_id', 'status'], properties: { account_id: id, status } },
  async run(agent, { advertiser }, params) {
    const account = await selectAccount(agent.db, advertiser.id, { account_id: params.account_id });
    if (!account?.sandbox)
      throw new ScenarioError('NOT_FOUND', `There is no sandbox account ${params.account_id}.`);
    const previous = await setAccountStatus(agent, principalOf(advertiser), account, params.status).catch(
      (error: unknown) => {
        throw error instanceof AdcpError
          ? new ScenarioError('INVALID_TRANSITION', error.message, account.status)
          : error;
      },
    );
    return { previous_state: previous, current_state: params.status };
  },
};
