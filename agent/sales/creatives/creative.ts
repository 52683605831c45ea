export type CreativeStatus =
  | 'processing'
  | 'pending_review'
  | 'approved'
  | 'suspended'
  | 'rejected'
  | 'archived';

/** A creative as a buyer sends it. */
export interface CreativeAsset {
  creative_id: string;
  name: string;
  assets: Record<string, unknown>;
  weight?: number;
  [field: string]: unknown;
}

/** An advertiser has two libraries: one live and one for its sandbox accounts. */
export interface CreativeOwner {
  advertiserId: string;
  sandbox: boolean;
}

/** Plain JSON, because an inline creative waits in a booking's job. */
export interface Creative extends CreativeOwner {
  id: string;
  status: CreativeStatus;
  /** When the status last changed. */
  statusSince: string;
  rejectionReason?: string;
  asset: CreativeAsset;
}
