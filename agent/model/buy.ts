import type { FormatSpec } from '../../crds/tenant/product.ts';
import type { BrandRef } from './account.ts';
import type { AdPackage, AdServerIds, PlacedCreative } from './ad-server/records.ts';
import type { Basis, Terms } from './books.ts';
import { AdcpError } from './errors.ts';
import type { FormatSelection } from './formats/format-id.ts';
import { compare, money, sum } from './money.ts';
import type { Money } from './money.ts';
import type { PricingOption, Product } from './product.ts';
import type { TaskOrigin, WebhookTarget } from './task.ts';

export const BUY_STATUSES = [
  'pending_creatives',
  'pending_start',
  'active',
  'paused',
  'completed',
  'rejected',
  'canceled',
] as const;
export type BuyStatus = (typeof BUY_STATUSES)[number];

export const FINISHED: BuyStatus[] = ['completed', 'rejected', 'canceled'];
export const UNFINISHED: BuyStatus[] = BUY_STATUSES.filter((status) => !FINISHED.includes(status));

export interface Cancellation {
  canceled_at: string;
  canceled_by: 'buyer' | 'seller';
  reason?: string;
}

/** A creative that the buyer wants on a package. It may not be in the library yet. */
export interface Assignment {
  creativeId: string;
  weight?: number;
  assignedAt: string;
  /** Why this content cannot serve here, though the library may have approved it. */
  refusal?: { contentHash: string; reason: string };
}

export interface Package {
  id: string;
  /** As it was when sold. Its only pricing option is the one bought. */
  product: Product;
  pricing: PricingOption;
  budget: Money;
  /** In an auction. */
  bid?: Money;
  impressions?: number;
  pacing: AdPackage['pacing'];
  startTime: string;
  endTime: string;
  paused: boolean;
  /** Staff paused it, and only they can resume it. */
  heldBySeller?: boolean;
  /** An end that staff brought forward on the ad server. While it is the package's end, only they can put it back. */
  endSetBySeller?: string;
  /** Oldest first. Read it through `termsOf`, which adds what an earlier release left out. */
  termsHistory?: Terms[];
  basis?: Basis;
  cancellation?: Cancellation;
  selection: FormatSelection;
  formats: FormatSpec[];
  /** The overlay as the buyer sent it. */
  targeting: Record<string, unknown>;
  /** AdCP fields that are kept and given back as they are, such as `measurement_terms` and `context`. */
  terms: Record<string, unknown>;
  assignments: Assignment[];
  /** The creatives that the ad server holds for it. */
  placed: PlacedCreative[];
}

export interface ReportingWebhook extends WebhookTarget {
  reporting_frequency: 'hourly' | 'daily' | 'monthly';
  requested_metrics?: string[];
}

/** Plain JSON, and only ever what the ad server has accepted. */
export interface MediaBuy {
  id: string;
  advertiserId: string;
  /** A buy imported from elsewhere may have none. */
  accountId?: string;
  sandbox: boolean;
  status: BuyStatus;
  revision: number;
  currency: string;
  startTime: string;
  endTime: string;
  /** The tenant's when it was booked. Read it through `timeZoneOf`. */
  timeZone?: string;
  /** Holds the buy whatever its status, which shows it only once the flight is under way. */
  paused: boolean;
  /** Staff paused it, and only they can resume it. */
  heldBySeller?: boolean;
  cancellation?: Cancellation;
  rejectionReason?: string;
  brand: BrandRef;
  /** AdCP fields that are kept as they are, such as `po_number` and `context`. */
  terms: Record<string, unknown>;
  packages: Package[];
  /** The name of the adapter that booked it. */
  adapter: string;
  /** Booked while the adapter was in dry run, so the ad server has never seen it. */
  dryRun?: boolean;
  adServer: AdServerIds;
  reportingWebhook?: ReportingWebhook;
  /** Where the buyer hears of changes that they did not make. */
  notify?: TaskOrigin;
  createdAt: string;
  updatedAt: string;
}

export interface HistoryEntry {
  revision: number;
  at: string;
  actor: string;
  action: string;
  summary: string;
}

export const isFinished = ({ status }: Pick<MediaBuy, 'status'>): boolean => FINISHED.includes(status);

export const livePackages = (buy: MediaBuy): Package[] =>
  buy.packages.filter(({ cancellation }) => !cancellation);

export function packageOf({ packages }: Pick<MediaBuy, 'packages'>, id: string, field: string): Package {
  const pkg = packages.find((candidate) => candidate.id === id);
  if (!pkg) throw new AdcpError('PACKAGE_NOT_FOUND', `The media buy has no package ${id}.`, { field });
  return pkg;
}

/** A canceled package keeps its delivery, and lets its creatives go. */
export const released = (pkg: Package): Package => ({ ...pkg, assignments: [], placed: [] });

export const totalBudget = (buy: MediaBuy): Money =>
  sum(
    livePackages(buy).map(({ budget }) => budget),
    buy.currency,
  );

/**
 * How the budgets of the packages that go on running have moved: positive for a raise. A canceled package frees
 * nothing for the others, because what it has spent is still owed.
 */
export function budgetTrend(was: MediaBuy, is: MediaBuy): number {
  const running = new Set(livePackages(is).map(({ id }) => id));
  const before = was.packages.filter(({ id }) => running.has(id)).map(({ budget }) => budget);
  return compare(totalBudget(is), sum(before, is.currency));
}

export const rateOf = ({ bid, pricing }: Package): Money =>
  bid ?? money(pricing.fixed_price ?? 0, pricing.currency);

export const assignedCreativeIds = (buy: MediaBuy): string[] => [
  ...new Set(buy.packages.flatMap(({ assignments }) => assignments.map(({ creativeId }) => creativeId))),
];

export const SIMULATOR = 'mock';

/** No ad server holds it, so no ad is served and no money moves. */
export const isMakeBelieve = ({ sandbox, dryRun, adapter }: MediaBuy): boolean =>
  sandbox || dryRun === true || adapter === SIMULATOR;

/** A buy's days never move, or its delivery would be counted under two sets of them. */
export function timeZoneOf({ timeZone, packages }: MediaBuy, tenants: string): string {
  const promised = packages[0]?.product.offer.reporting_capabilities as { timezone?: string } | undefined;
  return timeZone ?? promised?.timezone ?? tenants;
}
