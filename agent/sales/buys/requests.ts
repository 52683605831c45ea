import type { BrandRef } from '../../model/account.ts';
import type { AdPackage } from '../../model/ad-server/records.ts';
import type { ReportingWebhook } from '../../model/buy.ts';
import type { CreativeAsset } from '../../model/creative.ts';
import type { FormatSelection } from '../../model/formats/format-id.ts';

// The fields of AdCP's requests that the sales rules read. A request has passed its JSON Schema by now.

export interface AssignmentRequest {
  creative_id: string;
  weight?: number;
  placement_refs?: unknown;
  placement_ids?: unknown;
}

/** What a new package and a change to one have in common. */
export interface PackageFields {
  budget?: number;
  bid_price?: number;
  impressions?: number;
  pacing?: AdPackage['pacing'];
  start_time?: string;
  end_time?: string;
  paused?: boolean;
  targeting_overlay?: Record<string, unknown>;
  creative_assignments?: AssignmentRequest[];
  creatives?: CreativeAsset[];
  [field: string]: unknown;
}

export interface PackageRequest extends PackageFields, FormatSelection {
  product_id: string;
  pricing_option_id: string;
  budget: number;
}

export interface PackageUpdate extends PackageFields {
  package_id: string;
  canceled?: true;
  cancellation_reason?: string;
}

export interface CreateRequest {
  brand: BrandRef;
  /** Or `asap`. */
  start_time: string;
  end_time: string;
  paused?: boolean;
  packages?: PackageRequest[];
  proposal_id?: string;
  total_budget?: { amount: number; currency: string };
  io_acceptance?: { io_id: string };
  plan_id?: string;
  reporting_webhook?: ReportingWebhook;
  [field: string]: unknown;
}

export interface UpdateRequest {
  media_buy_id: string;
  revision?: number;
  paused?: boolean;
  canceled?: true;
  cancellation_reason?: string;
  start_time?: string;
  end_time?: string;
  packages?: PackageUpdate[];
  new_packages?: PackageRequest[];
  reporting_webhook?: ReportingWebhook;
  invoice_recipient?: Record<string, unknown>;
  [field: string]: unknown;
}
