import type { Agent } from '../agent.ts';
import { SEVERITY } from '../model/finding.ts';

const AUTH_FAILURES = [
  'missing_token',
  'invalid_token',
  'revoked_token',
  'expired_token',
  'missing_signature',
  'invalid_signature',
];
const BOOKING_CALLS = [
  'createBuy',
  'updateBuy',
  'uploadCreative',
  'associateCreatives',
  'readStatus',
  'readDelivery',
];

/** Prometheus sees no increase in a series' first sample, so the first failure of a kind would raise no alert. */
export function zeroCounters({ metrics, adapter, config, tools }: Agent, jobKinds: string[]): void {
  for (const reason of AUTH_FAILURES) metrics.authFailures.inc({ reason }, 0);
  for (const tool of tools.keys())
    for (const door of ['mcp', 'a2a', 'rest']) metrics.calls.inc({ tool, door, outcome: 'error' }, 0);
  for (const operation of ['create', 'update'])
    for (const outcome of ['booked', 'failed', 'rejected']) metrics.bookings.inc({ operation, outcome }, 0);
  for (const { currency } of config.products.flatMap(({ pricing }) => pricing))
    metrics.bookedValue.inc({ currency }, 0);
  for (const field of ['paused', 'canceled', 'start_time', 'end_time', 'budget'])
    metrics.drift.inc({ field }, 0);
  for (const [type, severity] of Object.entries(SEVERITY)) metrics.violations.inc({ type, severity }, 0);
  for (const kind of jobKinds) metrics.jobs.inc({ kind, outcome: 'retry' }, 0);
  for (const operation of BOOKING_CALLS)
    for (const outcome of ['ok', 'retry', 'permanent'])
      metrics.adapterCalls.inc({ adapter: adapter.name, operation, outcome }, 0);
}
