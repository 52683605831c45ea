import { at, operator, OPERATOR, TENANT } from './scenario.ts';
import type { AlertCase } from './scenario.ts';

const ABOUT = { tenant_namespace: TENANT.namespace, tenant: TENANT.tenant };

const own = (name: string, labels: Record<string, string>, ...values: string[]) =>
  operator(`avails_operator_${name}`, labels, ...values);
const ready = (reason: string, values: string) => own('tenant_ready', { ...ABOUT, reason }, values);
const phase = (name: string, ...values: string[]) => own('rollout_phase', { phase: name }, ...values);
const serving = (values: string, reason: string, image = 'avails:1') =>
  at(
    6,
    own('tenant_condition', { ...ABOUT, condition: 'Available' }, values),
    own('tenant_info', { ...ABOUT, image }, '1x6'),
    ready(reason, '0x6'),
  );

export const OPERATOR_ALERTS: Record<string, AlertCase> = {
  AvailsTenantDown: {
    labels: TENANT,
    fires: { 'with no pod ready': serving('0x6', 'PodsFailing') },
    quiet: {
      'while old pods serve': serving('1x6', 'MigrationFailed'),
      'when deactivated': serving('0x6', 'Deactivated'),
      'when suspended': serving('0x6', 'Suspended'),
      'for one that never ran': serving('0x6', 'Invalid', ''),
    },
  },
  AvailsTenantNotReady: {
    labels: TENANT,
    fires: {
      'through a change of reason': at(
        21,
        ready('MigrationFailed', '0x10 stale'),
        ready('Migrating', '_x11 0x10'),
      ),
    },
    quiet: {
      'for a rolling change': at(21, ready('Ready', '1x17 stale'), ready('RollingOut', '_x18 0x3')),
      'when suspended': at(21, ready('Suspended', '0x21')),
    },
  },
  AvailsRolloutHalted: {
    labels: OPERATOR,
    fires: {
      'when halted': at(3, phase('Halted', '0 1x3')),
      'after a fail-over': at(5, phase('Halted', '1x4 stale', '_x5 1')),
    },
    quiet: {
      'while it moves': at(3, phase('Halted', '0x3'), phase('Progressing', '1x3')),
      'once the image is put back': at(6, phase('Halted', '1x5 0')),
    },
  },
  AvailsRolloutUnfinished: {
    labels: OPERATOR,
    fires: { 'after a day': at(1441, phase('Progressing', '1x60 0x1400'), phase('Paused', '0x60 1x1400')) },
    quiet: {
      'after an hour': at(60, phase('Progressing', '1x60')),
      'when complete': at(1441, phase('Complete', '1x1441')),
    },
  },
  AvailsOperatorDown: {
    labels: OPERATOR,
    fires: {
      'when none leads': at(6, own('leader', {}, '0x6', '0x6')),
      'when none is scraped': { ...at(6), labels: {} },
    },
    quiet: { 'through a fail-over': at(6, own('leader', {}, '1x2 0x4', '0x4 1x2')) },
  },
  AvailsReconcileErrors: {
    labels: { ...OPERATOR, kind: 'Tenant' },
    fires: {
      'when they go on': at(35, own('reconciles_total', { kind: 'Tenant', outcome: 'error' }, '0+1x35')),
    },
    quiet: {
      'after a burst': at(35, own('reconciles_total', { kind: 'Tenant', outcome: 'error' }, '0x10 50x25')),
      'for a stalled tenant': at(
        35,
        own('reconciles_total', { kind: 'Tenant', outcome: 'stalled' }, '0+1x35'),
      ),
    },
  },
  AvailsOperatorBehind: {
    labels: OPERATOR,
    fires: { 'when the queue stays long': at(16, own('queue_depth', {}, '50x16', '0x16')) },
    quiet: { 'after a start': at(16, own('queue_depth', {}, '500x3 0x13')) },
  },
  AvailsWatchErrors: {
    labels: { ...OPERATOR, resource: 'secrets' },
    fires: { 'when they go on': at(20, own('watch_errors_total', { resource: 'secrets' }, '0+2x20')) },
    quiet: {
      'after a restart of the API server': at(
        20,
        own('watch_errors_total', { resource: 'secrets' }, '0x16 6x4'),
      ),
    },
  },
};
