import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { variable } from './dashboard.ts';
import type { DashboardPlan } from './dashboard.ts';
import { graph, stat } from './panels.ts';
import { max, perHour, quantile, rate, sum, total, within } from './queries.ts';

const agent = within('job="avails-agent", namespace="$namespace", tenant="$tenant"');
const status = within('tenant_namespace="$namespace", tenant="$tenant"');

const calls = agent('avails_calls_total');
const latency = agent('avails_call_duration_seconds_bucket');

export const tenant: DashboardPlan = {
  name: 'Tenant',
  about: "One publisher's agent: its calls, bookings, ad server and queues.",
  variables: [
    variable('namespace', 'avails_operator_tenant_info', 'tenant_namespace'),
    variable('tenant', 'avails_operator_tenant_info{tenant_namespace="$namespace"}'),
  ],
  rows: {
    Now: [
      stat('Status', max(status('avails_operator_tenant_ready'), 'reason'), {
        legend: '{{reason}}',
        redBelow: 1,
      }).textMode(BigValueTextMode.Name),
      stat('Pods that reach the database', sum(agent('avails_db_up')), { redBelow: 1 }),
      stat('Pods that reach the ad server', sum(agent('avails_adapter_up')), { redBelow: 1 }),
      stat('Availability', `1 - ${total(agent('avails_calls_total', 'outcome="error"'))} / ${total(calls)}`, {
        unit: 'percentunit',
        about: 'The share of calls in the time range that did not fail. A refusal is not a failure.',
      }).decimals(3),
      stat('Booked', total(agent('avails_booked_value_total'), 'currency'), {
        width: 8,
        legend: '{{currency}}',
        about: 'Budget booked or raised in the time range. An estimate: the console has the exact figures.',
      }).textMode(BigValueTextMode.ValueAndName),
    ],
    Calls: [
      graph('By outcome', { '{{outcome}}': rate(calls, 'outcome') }, { unit: 'reqps', stacked: true }),
      graph('By tool', { '{{tool}}': `${rate(calls, 'tool')} > 0` }, { unit: 'reqps', stacked: true }),
      graph('By door', { '{{door}}': rate(calls, 'door') }, { unit: 'reqps', stacked: true }),
      graph(
        'Time to answer',
        { median: quantile(0.5, latency), '95th': quantile(0.95, latency), '99th': quantile(0.99, latency) },
        { unit: 's', width: 12 },
      ),
      graph(
        'Time to answer by tool, 95th percentile',
        { '{{tool}}': quantile(0.95, latency, 'tool') },
        { unit: 's', width: 12 },
      ),
    ],
    'Ad server': [
      graph(
        'Bookings in the last hour',
        { '{{operation}} {{outcome}}': perHour(agent('avails_bookings_total'), 'operation, outcome') },
        { stacked: true, width: 12 },
      ),
      graph(
        'Drift in the last hour',
        { '{{field}}': perHour(agent('avails_drift_total'), 'field') },
        {
          stacked: true,
          width: 12,
          about: 'Changes found on the ad server that were not made through the agent.',
        },
      ),
      graph(
        'Operations',
        { '{{adapter}} {{outcome}}': rate(agent('avails_adapter_calls_total'), 'adapter, outcome') },
        { unit: 'ops', stacked: true, width: 12 },
      ),
      graph(
        'Time by operation, 95th percentile',
        {
          '{{operation}}': quantile(
            0.95,
            agent('avails_adapter_duration_seconds_bucket', 'adapter!="sandbox"'),
            'operation',
          ),
        },
        { unit: 's', width: 12 },
      ),
    ],
    Waiting: [
      graph('Approvals', { '{{kind}}': max(agent('avails_approvals_waiting'), 'kind') }),
      graph('Jobs due', { '{{kind}}': max(agent('avails_jobs_due'), 'kind') }),
      graph('Undelivered messages', {
        '{{channel}} {{state}}': max(agent('avails_outbox_depth'), 'channel, state'),
      }),
      graph(
        'Oldest approval',
        { '{{kind}}': max(agent('avails_approvals_oldest_seconds'), 'kind') },
        { unit: 's' },
      ),
      graph('Oldest job', { '{{kind}}': max(agent('avails_jobs_oldest_seconds'), 'kind') }, { unit: 's' }),
      graph(
        'Oldest undelivered message',
        { '{{channel}}': max(agent('avails_outbox_oldest_seconds'), 'channel') },
        { unit: 's' },
      ),
    ],
    Security: [
      graph(
        'Refused credentials',
        { '{{reason}}': rate(agent('avails_auth_failures_total'), 'reason') },
        { unit: 'reqps', width: 12 },
      ),
      graph(
        'Violations in the last hour',
        { '{{type}}': perHour(agent('avails_violations_total'), 'type') },
        { width: 12 },
      ),
    ],
    Pods: [
      graph(
        'Database connections',
        { '{{state}}': sum(agent('avails_db_pool_connections'), 'state') },
        { width: 12 },
      ),
      graph(
        'Job attempts',
        { '{{outcome}}': rate(agent('avails_jobs_total'), 'outcome') },
        { unit: 'ops', width: 12 },
      ),
      graph('CPU cores', { '{{pod}}': rate(agent('process_cpu_seconds_total'), 'pod') }),
      graph('Memory', { '{{pod}}': max(agent('process_resident_memory_bytes'), 'pod') }, { unit: 'bytes' }),
      graph(
        'Event-loop delay, 99th percentile',
        { '{{pod}}': max(agent('nodejs_eventloop_lag_p99_seconds'), 'pod') },
        { unit: 's' },
      ),
    ],
  },
};
