import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from '../telemetry/metrics.ts';
import { PHASES } from './rollout/state.ts';
import type { RolloutState } from './rollout/state.ts';
import type { FleetMember } from './rollout/members.ts';
import { progressOf } from './rollout/progress.ts';
import type { CachedTenant } from './watch/resources.ts';

export interface FleetView {
  tenants: CachedTenant[];
  members: FleetMember[];
  rollout: RolloutState;
  queueDepth: number;
}

const COUNTED = ['Ready', 'Available', 'Reconciling', 'Stalled'];
const TENANT_LABELS = ['tenant_namespace', 'tenant'];

export class OperatorMetrics {
  readonly registry = new Registry();
  readonly leader = this.#gauge('leader', '1 on the replica that holds the lease.');
  readonly reconciles = this.#counter('reconciles_total', 'Reconciles.', ['kind', 'outcome']);
  readonly watchErrors = this.#counter('watch_errors_total', 'Lists and watches that failed.', ['resource']);
  readonly apiRequests = this.#counter('api_requests_total', 'Answers from the API server.', [
    'method',
    'code',
  ]);
  readonly migrations = this.#counter('migrations_total', 'Migration Jobs started and ended.', ['outcome']);
  readonly reconcileSeconds = new Histogram({
    name: 'avails_operator_reconcile_duration_seconds',
    help: 'Time that a reconcile took.',
    labelNames: ['kind'],
    buckets: [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 30],
    registers: [this.registry],
  });
  /** Set while this replica leads. */
  view?: () => FleetView;

  readonly #queueDepth = this.#gauge('queue_depth', 'Resources waiting to be reconciled.');
  readonly #tenants = this.#gauge('tenants', 'Tenants by condition.', ['condition', 'status']);
  readonly #ready = this.#gauge('tenant_ready', '1 while a tenant is Ready.', [...TENANT_LABELS, 'reason']);
  readonly #condition = this.#gauge('tenant_condition', '1 while it holds.', [...TENANT_LABELS, 'condition']);
  readonly #info = this.#gauge('tenant_info', 'What a tenant runs.', [
    ...TENANT_LABELS,
    'image',
    'schema_version',
  ]);
  readonly #phase = this.#gauge('rollout_phase', "1 for the fleet rollout's phase.", ['phase']);
  readonly #wave = this.#gauge('rollout_wave', 'Waves started in the latest rollout.');
  readonly #progress = this.#gauge('rollout_tenants', 'Tenants by their place in the rollout.', ['state']);

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // A rate needs a zero to start from.
    for (const outcome of ['started', 'succeeded', 'failed']) this.migrations.inc({ outcome }, 0);
    for (const outcome of ['success', 'waiting', 'stalled', 'error'])
      this.reconciles.inc({ kind: 'Tenant', outcome }, 0);
  }

  text(): Promise<string> {
    if (this.view) this.#describe(this.view());
    return this.registry.metrics();
  }

  #describe({ tenants, members, rollout, queueDepth }: FleetView): void {
    for (const gauge of [this.#tenants, this.#ready, this.#condition, this.#info]) gauge.reset();
    for (const condition of COUNTED)
      for (const status of ['True', 'False', 'Unknown']) this.#tenants.set({ condition, status }, 0);
    for (const { namespace, name, status } of tenants) {
      const tenant = { tenant_namespace: namespace, tenant: name };
      this.#info.set({ ...tenant, image: status.image ?? '', schema_version: status.schemaVersion ?? '' }, 1);
      for (const condition of COUNTED) {
        const found = status.conditions?.find(({ type }) => type === condition);
        const holds = Number(found?.status === 'True');
        this.#tenants.inc({ condition, status: found?.status ?? 'Unknown' });
        if (condition === 'Ready') this.#ready.set({ ...tenant, reason: found?.reason ?? 'Pending' }, holds);
        else this.#condition.set({ ...tenant, condition }, holds);
      }
    }
    for (const phase of PHASES) this.#phase.set({ phase }, Number(phase === rollout.phase));
    for (const [state, count] of Object.entries(progressOf(rollout, members)))
      this.#progress.set({ state }, count);
    this.#wave.set(rollout.waves);
    this.#queueDepth.set(queueDepth);
  }

  #gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name: `avails_operator_${name}`, help, labelNames, registers: [this.registry] });
  }

  #counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `avails_operator_${name}`, help, labelNames, registers: [this.registry] });
  }
}
