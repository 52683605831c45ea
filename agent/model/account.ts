export interface BrandRef {
  domain: string;
  brand_id?: string;
  industries?: string[];
}

export type AccountRef = { account_id: string } | { brand: BrandRef; operator: string; sandbox?: boolean };

export interface Account {
  id: string;
  advertiserId: string;
  sandbox: boolean;
  status: 'active' | 'pending_approval' | 'rejected' | 'payment_required' | 'suspended' | 'closed';
  /** False when it was just read and has no governance agent, which saves a booking a second read. */
  governed?: boolean;
}

export interface Subscriber {
  subscriber_id: string;
  url: string;
  event_types: string[];
  authentication?: { schemes: string[]; credentials: string };
  active: boolean;
}

export interface GovernanceAgent {
  url: string;
  authentication: { schemes: string[]; credentials: string };
}

export interface AccountTerms {
  name?: string;
  billing?: string;
  paymentTerms?: string;
  billingEntity?: Record<string, unknown>;
  /** Closed by `delete_missing`, so syncing it again reopens it. */
  closedByBuyer?: boolean;
}

/** All that is kept of an account. It holds credentials: show it only through `describeAccount`. */
export interface AccountRecord extends Account {
  brand: BrandRef;
  operator: string;
  /** False for one that a write opened by naming it. */
  synced: boolean;
  terms: AccountTerms;
  subscribers: Subscriber[];
  governanceAgents: GovernanceAgent[];
}
