import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { variable } from './dashboard.ts';
import type { DashboardPlan } from './dashboard.ts';
import { graph, stat, table } from './panels.ts';
import { max, perHour, quantile, rate, sum, total, within } from './queries.ts';

const agents = within('job="avails-agent", namespace=~"$namespace"');
const tenants = within('tenant_namespace=~"$namespace"');

const TENANT = 'namespace, tenant';
const KEY = 'tenant_namespace, tenant';
const calls = agents('avails_calls_total');
const errors = agents('avails_calls_total', 'outcome="error"');
const ready = tenants('avails_operator_tenant_ready');

const worst = (expr: string): Record<string, string> => ({ '{{namespace}}/{{tenant}}': `topk(10, ${expr})` });

const OPEN_TENANT = {
  title: 'Open this tenant',
  url: '/d/avails-tenant?var-namespace=${__data.fields.Namespace}&var-tenant=${__data.fields.Tenant}&${datasource:queryparam}&${__url_time_range}',
};

export const fleet: DashboardPlan = {
  name: 'Fleet',
  about: 'All tenants: which need attention, and what they sell. Graphs by tenant show the ten highest.',
  variables: [
    variable('namespace', 'avails_operator_tenant_info', 'tenant_namespace')
      .multi(true)
      .includeAll(true)
      .allValue('.+')
      .current({ text: 'All', value: '$__all' }),
  ],
  rows: {
    Now: [
      stat('Tenants', `count(${max(ready, KEY)})`),
      stat('Not ready', sum(`1 - ${max(ready, KEY)}`), { redFrom: 1 }),
      stat('Stalled', sum(max(tenants('avails_operator_tenant_condition', 'condition="Stalled"'), KEY)), {
        redFrom: 1,
        about: 'Tenants on which a person has to act.',
      }),
      stat('Availability', `1 - ${total(errors)} / ${total(calls)}`, {
        unit: 'percentunit',
        about: 'The share of calls in the time range that did not fail. A refusal is not a failure.',
      }).decimals(3),
      stat('Booked', total(agents('avails_booked_value_total'), 'currency'), {
        width: 8,
        legend: '{{currency}}',
        about: 'Budget booked or raised in the time range. An estimate: the console has the exact figures.',
      }).textMode(BigValueTextMode.ValueAndName),
      table(
        'Tenants',
        `${max(ready, `${KEY}, reason`)} * on (${KEY}) group_left (image, schema_version) topk by (${KEY}) (1, ${tenants('avails_operator_tenant_info')})`,
        {
          tenant_namespace: 'Namespace',
          tenant: 'Tenant',
          reason: 'Status',
          image: 'Image',
          schema_version: 'Schema',
        },
      ).overrideByName('Tenant', [{ id: 'links', value: [OPEN_TENANT] }]),
    ],
    Calls: [
      graph('Calls', worst(rate(calls, TENANT)), { unit: 'reqps' }),
      graph('Failed calls', worst(`${rate(errors, TENANT)} / (${rate(calls, TENANT)} > 0)`), {
        unit: 'percentunit',
      }),
      graph(
        'Time to answer, 95th percentile',
        worst(quantile(0.95, agents('avails_call_duration_seconds_bucket'), TENANT)),
        { unit: 's' },
      ),
    ],
    Selling: [
      graph(
        'Bookings in the last hour',
        { '{{outcome}}': perHour(agents('avails_bookings_total'), 'outcome') },
        { stacked: true },
      ),
      graph(
        'Ad-server operations retried',
        worst(rate(agents('avails_adapter_calls_total', 'outcome="retry"'), TENANT)),
        { unit: 'ops' },
      ),
      graph('Drift in the last hour', worst(perHour(agents('avails_drift_total'), TENANT))),
    ],
    Waiting: [
      graph('Oldest approval', worst(max(agents('avails_approvals_oldest_seconds'), TENANT)), { unit: 's' }),
      graph('Oldest job', worst(max(agents('avails_jobs_oldest_seconds'), TENANT)), { unit: 's' }),
      graph('Oldest undelivered message', worst(max(agents('avails_outbox_oldest_seconds'), TENANT)), {
        unit: 's',
      }),
    ],
    Resources: [
      graph('CPU cores', worst(rate(agents('process_cpu_seconds_total'), TENANT))),
      graph('Memory of the largest pod', worst(max(agents('process_resident_memory_bytes'), TENANT)), {
        unit: 'bytes',
      }),
      graph('Pooled database connections', {
        '{{state}}': sum(agents('avails_db_pool_connections'), 'state'),
      }),
    ],
  },
};
