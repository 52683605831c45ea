import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';

export function checkBilling({ config: { accounts } }: Agent, advertiser: Advertiser, billing: string): void {
  const supported: string[] = accounts.billing;
  if (!supported.includes(billing))
    throw new AdcpError('BILLING_NOT_SUPPORTED', `This seller does not bill the ${billing}.`, {
      field: 'billing',
      details: { scope: 'capability', supported_billing: supported },
    });
  if (billing !== 'operator' && accounts.operatorBillingOnly.includes(advertiser.id))
    throw new AdcpError(
      'BILLING_NOT_PERMITTED_FOR_AGENT',
      `Your accounts cannot be billed to the ${billing}.`,
      {
        field: 'billing',
        details: {
          rejected_billing: billing,
          suggested_billing: supported.includes('operator') ? 'operator' : undefined,
        },
      },
    );
}

export function checkPaymentTerms({ config: { accounts } }: Agent, terms: string): void {
  const accepted: string[] = accounts.paymentTerms;
  if (!accepted.includes(terms))
    throw new AdcpError(
      'PAYMENT_TERMS_NOT_SUPPORTED',
      `This seller accepts ${accepted.join(', ')}, and not ${terms}.`,
      {
        field: 'payment_terms',
      },
    );
}
