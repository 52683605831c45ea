import type { AccountRecord, AccountRef, BrandRef, Subscriber } from '../../model/account.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { ACCOUNT_EVENTS } from '../../sales/accounts/notifications.ts';
import { checkBilling, checkPaymentTerms } from '../../sales/accounts/terms.ts';
import { invalid } from '../invalid.ts';
import type { Call } from '../tool.ts';
import { checkWebhookTarget } from '../webhook-target.ts';

/** One entry of sync_accounts: `account` to change an account, or brand, operator and billing to open one. */
export interface AccountEntry {
  account?: AccountRef;
  brand?: BrandRef;
  operator?: string;
  sandbox?: boolean;
  billing?: string;
  billing_entity?: Record<string, unknown>;
  payment_terms?: string;
  preferred_reporting_protocol?: string;
  notification_configs?: (Omit<Subscriber, 'active'> & { active?: boolean })[];
}

export const refOf = ({ account, brand, operator, sandbox }: AccountEntry): AccountRef =>
  account ?? { brand: brand!, operator: operator!, sandbox };

function subscribersOf(
  { agent }: Call,
  configs: NonNullable<AccountEntry['notification_configs']>,
): Subscriber[] {
  return configs.map(({ subscriber_id, url, event_types, authentication, active = true }, index) => {
    const field = `notification_configs[${index}]`;
    if (configs.findIndex((other) => other.subscriber_id === subscriber_id) < index)
      throw invalid(`${field}.subscriber_id`, 'is used twice');
    for (const [at, type] of event_types.entries()) {
      if (!type.includes('.'))
        throw invalid(`${field}.event_types[${at}]`, 'belongs to a media buy, not to an account');
      if (!ACCOUNT_EVENTS.some((known) => known === type)) throw unsupported(`${field}.event_types[${at}]`);
    }
    checkWebhookTarget(agent, { url, authentication }, field);
    return { subscriber_id, url, event_types, authentication, active };
  });
}

/** The account as the entry would leave it. Throws when the entry cannot be honoured. */
export function applyEntry(call: Call, entry: AccountEntry, account: AccountRecord): AccountRecord {
  const { agent, buyer } = call;
  const { terms } = account;
  if (entry.billing) checkBilling(agent, buyer.advertiser, entry.billing);
  if (entry.payment_terms) checkPaymentTerms(agent, entry.payment_terms);
  if (entry.account && entry.sandbox !== undefined && entry.sandbox !== account.sandbox)
    throw invalid('sandbox', 'cannot be changed');
  const reopens = !entry.account && terms.closedByBuyer;
  if (!reopens && (account.status === 'closed' || account.status === 'rejected'))
    throw new AdcpError(
      'INVALID_STATE',
      `Account ${account.id} is ${account.status}, and cannot be changed.`,
    );
  return {
    ...account,
    synced: true,
    status: reopens ? 'active' : account.status,
    terms: {
      ...terms,
      closedByBuyer: undefined,
      billing: entry.billing ?? terms.billing,
      paymentTerms: entry.payment_terms ?? terms.paymentTerms ?? agent.config.accounts.paymentTerms[0],
      billingEntity: entry.billing_entity ?? terms.billingEntity,
    },
    subscribers: entry.notification_configs
      ? subscribersOf(call, entry.notification_configs)
      : account.subscribers,
  };
}
