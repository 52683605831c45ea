import { BigValueTextMode } from '@grafana/grafana-foundation-sdk/common';
import { variable } from './dashboard.ts';
import type { DashboardPlan } from './dashboard.ts';
import { graph, stat } from './panels.ts';
import { max, perHour, quantile, rate, sum, total, within } from './queries.ts';

const pods = within('job="avails-operator", namespace="$installation"');
const own = (name: string, ...matchers: string[]): string => pods(`avails_operator_${name}`, ...matchers);

export const operator: DashboardPlan = {
  name: 'Operator',
  about: "One installation's operator: the fleet's rollout, reconciles and the API server.",
  variables: [variable('installation', 'avails_operator_leader', 'namespace')],
  rows: {
    Now: [
      stat('Leaders', sum(own('leader')), { redBelow: 1 }),
      stat('Replicas', sum(pods('up')), { redBelow: 1 }),
      stat('Rollout', `${max(own('rollout_phase'), 'phase')} == 1`, { legend: '{{phase}}' })
        .textMode(BigValueTextMode.Name)
        .overrideByName('Halted', [{ id: 'color', value: { mode: 'fixed', fixedColor: 'red' } }]),
      stat('Wave', max(own('rollout_wave'))),
      stat('Stalled tenants', max(own('tenants', 'condition="Stalled"', 'status="True"')), { redFrom: 1 }),
      stat('Failed migrations', `round(${total(own('migrations_total', 'outcome="failed"'))})`, {
        redFrom: 1,
        about: 'In the time range.',
      }),
    ],
    Rollout: [
      graph(
        'Tenants by place',
        { '{{state}}': max(own('rollout_tenants'), 'state') },
        { stacked: true, width: 12 },
      ),
      graph(
        'Tenants by image',
        {
          '{{image}}': `count by (image) (${max(own('tenant_info', 'image!=""'), 'tenant_namespace, tenant, image')})`,
        },
        { stacked: true, width: 12 },
      ),
      graph(
        'Tenants by condition',
        { '{{condition}}': max(own('tenants', 'status="True"'), 'condition') },
        { width: 12 },
      ),
      graph(
        'Migrations in the last hour',
        { '{{outcome}}': perHour(own('migrations_total'), 'outcome') },
        { width: 12 },
      ),
    ],
    Reconciles: [
      graph(
        'Reconciles',
        { '{{kind}} {{outcome}}': rate(own('reconciles_total'), 'kind, outcome') },
        { unit: 'ops', stacked: true },
      ),
      graph(
        'Time, 95th percentile',
        { '{{kind}}': quantile(0.95, own('reconcile_duration_seconds_bucket'), 'kind') },
        { unit: 's' },
      ),
      graph('Queue', { waiting: max(own('queue_depth')) }),
    ],
    'API server': [
      graph(
        'Requests',
        { '{{method}} {{code}}': rate(own('api_requests_total'), 'method, code') },
        { unit: 'reqps', stacked: true, width: 12 },
      ),
      graph(
        'Watch errors in the last hour',
        { '{{resource}}': perHour(own('watch_errors_total'), 'resource') },
        { width: 12 },
      ),
    ],
    Pods: [
      graph('Leader', { '{{pod}}': max(own('leader'), 'pod') }),
      graph('CPU cores', { '{{pod}}': rate(pods('process_cpu_seconds_total'), 'pod') }),
      graph('Memory', { '{{pod}}': max(pods('process_resident_memory_bytes'), 'pod') }, { unit: 'bytes' }),
    ],
  },
};
