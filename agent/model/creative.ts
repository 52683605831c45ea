import type { FormatSpec } from '../../crds/tenant/product.ts';
import type { Buyer } from './buyer.ts';
import type { Manifest } from './formats/manifest.ts';
import type { Product } from './product.ts';

export const CREATIVE_STATUSES = [
  'processing',
  'pending_review',
  'approved',
  'suspended',
  'rejected',
  'archived',
] as const;
export type CreativeStatus = (typeof CREATIVE_STATUSES)[number];

/** A creative as a buyer sends it. */
export interface CreativeAsset extends Manifest {
  creative_id: string;
  name: string;
  tags?: string[];
  weight?: number;
  [field: string]: unknown;
}

/** An advertiser has two libraries: one live and one for its sandbox accounts. */
export interface CreativeOwner {
  advertiserId: string;
  sandbox: boolean;
}

export const libraryOf = ({ advertiser, sandbox }: Buyer): CreativeOwner => ({
  advertiserId: advertiser.id,
  sandbox,
});

/** Plain JSON, because an inline creative waits in a booking's job. */
export interface Creative extends CreativeOwner {
  id: string;
  /** The account that synced it. No other may change it. */
  accountId?: string;
  status: CreativeStatus;
  /** When the status last changed. */
  statusSince: string;
  rejectionReason?: string;
  /** Why only a person may approve it, whatever the tenant's approval mode. */
  heldFor?: string;
  /** Provenance claims that are allowed, but that an auditor should see. */
  observations?: Record<string, unknown>[];
  asset: CreativeAsset;
}

export interface StoredCreative extends Creative {
  createdAt: string;
  updatedAt: string;
}

/** Where a creative would run. */
export interface Slot {
  product: Product;
  formats: FormatSpec[];
}
