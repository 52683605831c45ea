import { z } from 'zod';
import { addDays, FINISHED, statusAfterChange } from '../../agent/import.ts';
import type { BuyStatus, MediaBuy } from '../../agent/import.ts';
import { adServerIdsOf, whyUnmanageable } from './ad-server-ids.ts';
import { disagreementsOf } from './disagreements.ts';
import { usableId } from './names.ts';
import { positionOf, toPackage, Unmovable } from './package.ts';
import type { Warn } from './package.ts';
import type { Plan } from './plan.ts';
import type { BuyRows, Row } from './rows.ts';
import { pausesOf, wasRescheduled } from './updates.ts';

/** Where this says `active`, the dates and the pause flag decide. */
const STATUSES: Record<string, BuyStatus> = {
  draft: 'pending_creatives',
  pending_creatives: 'pending_creatives',
  pending: 'active',
  pending_activation: 'active',
  pending_start: 'active',
  approved: 'active',
  ready: 'active',
  scheduled: 'active',
  active: 'active',
  paused: 'active',
  completed: 'completed',
  rejected: 'rejected',
  canceled: 'canceled',
  cancelled: 'canceled',
};

const NEVER_BOOKED: Record<string, string> = {
  failed: 'it was never booked',
  pending_approval:
    'it waits for approval; decide it in Prebid and import again, or have the buyer send it again',
};

const reportingWebhook = z.object({
  url: z.url(),
  reporting_frequency: z.enum(['hourly', 'daily', 'monthly']),
  token: z.string().optional(),
  authentication: z.object({ schemes: z.array(z.string()), credentials: z.string() }).optional(),
  requested_metrics: z.array(z.string()).optional(),
});

function statusOf(
  row: Row<'media_buys'>,
  { startTime, endTime, paused }: Pick<MediaBuy, 'startTime' | 'endTime' | 'paused'>,
): BuyStatus {
  const [status, now] = [STATUSES[row.status], new Date().toISOString()];
  if (!status) throw new Unmovable(NEVER_BOOKED[row.status] ?? `its status is "${row.status}"`);
  if (FINISHED.includes(status)) return status;
  if (endTime <= now) return 'completed';
  if (status === 'pending_creatives') return status;
  if (now < startTime) return 'pending_start';
  return paused ? 'paused' : 'active';
}

/** Throws Unmovable. The caller gives it its account and revision. */
export function toMediaBuy(rows: BuyRows, plan: Plan, warn: Warn): MediaBuy {
  const { buy: row } = rows;
  const { brand, po_number, context, reporting_webhook: webhook } = row.raw_request ?? {};
  const advertiserId = usableId(row.principal_id);
  // Prebid reads bare dates in UTC, and the last day is included.
  const flight = {
    startTime: row.start_time ?? `${row.start_date}T00:00:00.000Z`,
    endTime: row.end_time ?? `${addDays(row.end_date, 1)}T00:00:00.000Z`,
  };
  const paused = pausesOf(rows).ofBuy;
  const status = statusOf(row, { ...flight, paused });
  const isOver = FINISHED.includes(status);
  if (!plan.advertiserIds.has(advertiserId)) throw new Unmovable(`its principal ${row.principal_id} is gone`);
  if (rows.packages.length === 0) throw new Unmovable('it has no packages');
  if (row.media_buy_id.includes('~')) throw new Unmovable('its id holds "~"');
  const obstacle = isOver ? undefined : whyUnmanageable(rows, plan.kind);
  if (obstacle) throw new Unmovable(obstacle);
  const priced = rows.packages.flatMap(({ package_config }) => package_config?.pricing_info?.currency ?? []);
  const currency = (priced[0] ?? row.currency ?? 'USD').toUpperCase();
  if (new Set(priced).size > 1) throw new Unmovable('its packages are in different currencies');
  const packages = rows.packages
    .toSorted((a, b) => positionOf(a) - positionOf(b))
    .map((pkg) => toPackage(rows, pkg, { ...flight, currency }, plan, isOver ? () => {} : warn));

  // Also of a buy that seems over, since one that was cut short may still be serving.
  if (plan.kind !== 'mock' && wasRescheduled(rows))
    warn('Prebid never sent the ad server its new dates; set them there');
  if (!isOver) for (const line of disagreementsOf(rows, { packages, currency }, plan.kind)) warn(line);
  const reporting = webhook && !isOver ? reportingWebhook.safeParse(webhook) : undefined;
  if (reporting?.error) warn('its reporting webhook cannot be read, so no reports will be sent');
  for (const { id, product, assignments, placed } of isOver ? [] : packages) {
    if (!plan.adapter.productSchema.safeParse(product.adServer).success)
      warn(`the ad-server settings of package ${id} are not valid, so it must be managed in the ad server`);
    for (const { creativeId } of assignments.filter((one) => !placed.some(({ id }) => id === one.creativeId)))
      warn(`creative ${creativeId} is assigned, but not recorded as approved and on the ad server`);
  }
  const createdAt = row.created_at ?? flight.startTime;
  const updatedAt = row.updated_at ?? createdAt;
  const buy: MediaBuy = {
    id: row.media_buy_id,
    advertiserId,
    sandbox: false,
    status,
    revision: 1,
    currency,
    ...flight,
    paused,
    cancellation: status === 'canceled' ? { canceled_at: updatedAt, canceled_by: 'buyer' } : undefined,
    brand: brand ?? { domain: 'unknown.invalid' },
    terms: { po_number, context },
    packages,
    adapter: plan.adapter.name,
    adServer: adServerIdsOf(rows, plan.kind),
    reportingWebhook: reporting?.data,
    createdAt,
    updatedAt,
  };
  // Prebid may still say pending_creatives of a buy whose creatives serve.
  return { ...buy, status: statusAfterChange(buy, new Date().toISOString()) };
}
