import type { Feature } from '../tool.ts';
import { forceAccountStatus, seedAccount } from './account-scenarios.ts';
import { listAccounts } from './list-accounts.ts';
import { syncAccounts } from './sync-accounts.ts';
import { syncGovernance } from './sync-governance.ts';

export const accounts: Feature = {
  tools: [syncAccounts, listAccounts, syncGovernance],
  scenarios: [seedAccount, forceAccountStatus],
  capabilities: (agent) => ({
    account: {
      require_operator_auth: false,
      supported_billing: agent.config.accounts.billing,
      required_for_products: false,
      sandbox: true,
    },
    media_buy: { governance_aware: true },
    experimental_features: ['governance.campaign'],
  }),
};
