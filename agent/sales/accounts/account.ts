export interface BrandRef {
  domain: string;
  brand_id?: string;
}

export type AccountRef = { account_id: string } | { brand: BrandRef; operator: string; sandbox?: boolean };

export interface Account {
  id: string;
  advertiserId: string;
  sandbox: boolean;
  status: 'active' | 'pending_approval' | 'rejected' | 'payment_required' | 'suspended' | 'closed';
}
