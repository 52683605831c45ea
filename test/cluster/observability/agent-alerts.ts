import { agent, at, TENANT } from './scenario.ts';
import type { AlertCase } from './scenario.ts';

const calls = (ok: string, error: string, refused = '0') => ({
  ...agent('avails_calls_total', { outcome: 'ok' }, ok),
  ...agent('avails_calls_total', { outcome: 'error' }, error),
  ...agent('avails_calls_total', { outcome: 'refused' }, refused),
});
/** A hundred calls a minute, of which `slow` take between 5 and 10 s. */
const timed = (tool: string, slow: number) =>
  Object.entries({ 1: 100 - slow, 5: 100 - slow, 10: 100, '+Inf': 100 }).map(([le, count]) =>
    agent('avails_call_duration_seconds_bucket', { tool, le }, `0+${count}x30`),
  );
const operations = (adapter: string, outcome: string, failing: number) => ({
  ...agent('avails_adapter_calls_total', { adapter, operation: 'createBuy', outcome: 'ok' }, '0+10x40'),
  ...agent('avails_adapter_calls_total', { adapter, operation: 'createBuy', outcome }, `0+${failing}x40`),
});
const oldestJob = (kind: string, ...values: string[]) =>
  agent('avails_jobs_oldest_seconds', { kind }, ...values);
const dead = (...values: string[]) =>
  agent('avails_outbox_depth', { channel: 'webhook', state: 'dead' }, ...values);
const twice = (values: string) => [values, values];

/** For a gauge that is 1 on each replica while all is well. */
const downFor = (minutes: number, metric: string): AlertCase => ({
  labels: TENANT,
  fires: { 'on every replica': at(minutes + 1, agent(metric, {}, '0x20', '0x20')) },
  quiet: {
    'on one replica': at(minutes + 1, agent(metric, {}, '0x20', '1x20')),
    'for a moment': at(minutes + 1, agent(metric, {}, `1x${minutes} 0`)),
  },
});

export const AGENT_ALERTS: Record<string, AlertCase> = {
  AvailsErrorBudgetFastBurn: {
    labels: TENANT,
    fires: {
      'minutes into an outage': at(365, calls('0+1000x360 360000x5', '0x360 1000+1000x5')),
      'at 1% for six hours': at(360, calls('0+990x360', '0+10x360')),
    },
    quiet: {
      'at 0.5%': at(360, calls('0+995x360', '0+5x360')),
      'once the outage is over': at(60, calls('0+1000x60', '0+500x20 10000x40')),
      'for one error on a quiet tenant': at(34, calls('0+1x40', '0x30 1x10')),
      'for refusals': at(60, calls('0+10x60', '0x60', '0+1000x60')),
      'without calls': at(60, calls('0x60', '0x60')),
    },
  },
  AvailsErrorBudgetSlowBurn: {
    labels: TENANT,
    fires: {
      'at 0.5%': at(180, calls('0+995x180', '0+5x180')),
      'at 0.2%': at(180, calls('0+998x180', '0+2x180')),
    },
    quiet: {
      'within the objective': at(180, calls('0+1999x180', '0+1x180')),
      'hours after an outage': at(400, calls('0+1000x400', '0+500x20 10000x380')),
      'for one error on a quiet tenant': at(120, calls('0+1x120', '0x30 1x90')),
    },
  },
  AvailsCallsSlow: {
    labels: TENANT,
    fires: { 'for a tenth of reads': at(20, ...timed('get_products', 10)) },
    quiet: {
      'for a few': at(20, ...timed('get_products', 2)),
      'for bookings': at(20, ...timed('create_media_buy', 50)),
    },
  },
  AvailsAgentNotScraped: downFor(10, 'up'),
  AvailsAgentRestarting: {
    labels: TENANT,
    fires: { 'at the third restart': at(20, agent('process_start_time_seconds', {}, '1x4 2x4 3x4 4x9')) },
    quiet: {
      'when three pods restart once': at(
        20,
        agent('process_start_time_seconds', {}, '1x4 2x20', '1x4 2x20', '1x4 2x20'),
      ),
    },
  },
  AvailsDatabaseDown: downFor(2, 'avails_db_up'),
  AvailsDatabasePoolExhausted: {
    labels: TENANT,
    fires: {
      'when one pod keeps waiting': at(
        15,
        agent('avails_db_pool_connections', { state: 'waiting' }, '8x15', '0x15'),
      ),
    },
    quiet: {
      'for a burst': at(15, agent('avails_db_pool_connections', { state: 'waiting' }, '0x10 40 0x5')),
      'when busy': at(15, agent('avails_db_pool_connections', { state: 'busy' }, '10x15')),
    },
  },
  AvailsAdServerDown: downFor(10, 'avails_adapter_up'),
  AvailsAdServerErrors: {
    labels: TENANT,
    fires: { 'when half are retried': at(30, operations('kevel', 'retry', 10)) },
    quiet: {
      'for a few': at(30, operations('kevel', 'retry', 1)),
      'for refusals': at(30, operations('kevel', 'permanent', 10)),
      'for the sandbox': at(30, operations('sandbox', 'retry', 10)),
    },
  },
  AvailsBookingsStuck: {
    labels: TENANT,
    fires: { 'after a quarter of an hour': at(17, oldestJob('change-buy', '0+60x20')) },
    quiet: {
      'when two replicas report one young job': at(17, oldestJob('change-buy', ...twice('400x20'))),
      'for a webhook': at(17, oldestJob('webhook', '0+60x20')),
    },
  },
  AvailsBookingsFailing: {
    labels: TENANT,
    fires: {
      'at the third': at(
        70,
        agent('avails_bookings_total', { outcome: 'failed' }, '0x30 1x9 2x30', '0x50 1x20'),
      ),
    },
    quiet: {
      'at the second': at(70, agent('avails_bookings_total', { outcome: 'failed' }, '0x30 1x9 2x30')),
      'when staff reject them': at(70, agent('avails_bookings_total', { outcome: 'rejected' }, '0+1x70')),
    },
  },
  AvailsJobsStuck: {
    labels: { ...TENANT, kind: 'sweep-drift' },
    fires: { 'after an hour': at(65, oldestJob('sweep-drift', '0+60x70')) },
    quiet: {
      'while an old recurring job is retried briefly': at(65, oldestJob('sweep-drift', '0x60 900000x5')),
      "for a buyer's webhook": at(65, oldestJob('webhook', '0+60x70')),
    },
  },
  AvailsDrift: {
    labels: { ...TENANT, field: 'paused' },
    fires: { 'at the first': at(10, agent('avails_drift_total', { field: 'paused' }, '0x5 1x70')) },
    quiet: { 'an hour later': at(70, agent('avails_drift_total', { field: 'paused' }, '0x5 1x70')) },
  },
  AvailsApprovalsOverdue: {
    labels: { ...TENANT, kind: 'mediaBuy' },
    fires: {
      'after a day': at(
        1,
        agent('avails_approvals_oldest_seconds', { kind: 'mediaBuy' }, ...twice('90000x1')),
      ),
    },
    quiet: {
      'after 14 hours on two replicas': at(
        1,
        agent('avails_approvals_oldest_seconds', { kind: 'mediaBuy' }, ...twice('50000x1')),
      ),
    },
  },
  AvailsOutboxStuck: {
    labels: { ...TENANT, channel: 'webhook' },
    fires: {
      'after an hour': at(70, agent('avails_outbox_oldest_seconds', { channel: 'webhook' }, '0+60x70')),
    },
    quiet: {
      'after 40 minutes on two replicas': at(
        40,
        agent('avails_outbox_oldest_seconds', { channel: 'webhook' }, ...twice('0+60x40')),
      ),
    },
  },
  AvailsMessagesGivenUp: {
    labels: { ...TENANT, channel: 'webhook' },
    fires: { 'for a new one': at(10, dead(...twice('3x5 4x70'))) },
    quiet: {
      'an hour later': at(70, dead('3x5 4x70')),
      'when a replica is added': at(10, dead('3x10', '_x5 3x5')),
    },
  },
  AvailsAuthFailures: {
    labels: { ...TENANT, reason: 'revoked_token' },
    fires: {
      'at one a second': at(20, agent('avails_auth_failures_total', { reason: 'revoked_token' }, '0+60x20')),
    },
    quiet: {
      'at one a minute': at(20, agent('avails_auth_failures_total', { reason: 'revoked_token' }, '0+1x20')),
      'for callers with no token': at(
        20,
        agent('avails_auth_failures_total', { reason: 'missing_token' }, '0+60x20'),
      ),
    },
  },
  AvailsSecurityViolation: {
    labels: { ...TENANT, type: 'foreign_object' },
    fires: {
      'at the first': at(
        10,
        agent('avails_violations_total', { type: 'foreign_object', severity: 'critical' }, '0x5 1x5'),
      ),
    },
    quiet: {
      'for a lesser one': at(
        10,
        agent('avails_violations_total', { type: 'invalid_token', severity: 'medium' }, '0+1x10'),
      ),
    },
  },
};
