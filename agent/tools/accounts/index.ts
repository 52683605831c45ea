import { CONVERSION_TARGETS } from '../../../crds/tenant/product-terms.ts';
import { takesAudiences, takesConversions } from '../../sales/accounts/audiences.ts';
import type { Feature } from '../tool.ts';
import { listAccounts } from './list-accounts.ts';
import { forgetEvents, logEvent } from './log-event.ts';
import { syncAccounts } from './sync-accounts.ts';
import { SMALLEST_AUDIENCE, syncAudiences } from './sync-audiences.ts';
import { syncEventSources } from './sync-event-sources.ts';
import { syncGovernance } from './sync-governance.ts';

const HASHED = ['hashed_email', 'hashed_phone'];

export const accounts: Feature = {
  tools: [syncAccounts, listAccounts, syncGovernance, syncAudiences, syncEventSources, logEvent],
  jobs: [forgetEvents],
  capabilities: (agent) => ({
    account: {
      require_operator_auth: false,
      supported_billing: agent.config.accounts.billing,
      required_for_products: false,
      sandbox: true,
    },
    media_buy: {
      governance_aware: true,
      audience_targeting: takesAudiences(agent)
        ? { supported_identifier_types: HASHED, minimum_audience_size: SMALLEST_AUDIENCE }
        : undefined,
      conversion_tracking: takesConversions(agent)
        ? { supported_hashed_identifiers: HASHED, supported_targets: [...CONVERSION_TARGETS] }
        : undefined,
    },
    experimental_features: ['governance.campaign'],
  }),
};
