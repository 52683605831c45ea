import type { CreditLimitSpec } from '../../crds/tenant/advertiser.ts';
import type { Account } from './account.ts';

/** Who is buying. Everything that a buyer can see or change is scoped by this. */
export interface Buyer {
  advertiser: Advertiser;
  /** When the request names one. */
  account?: Account;
  /** The account's, or with no account the advertiser's. */
  sandbox: boolean;
  /** The caller's address, for the audit trail. */
  source?: string;
}

export interface Advertiser {
  id: string;
  name: string;
  adServerId?: string;
  creditLimits?: CreditLimitSpec[];
  sandbox: boolean;
}
