import { Counter, Gauge, Histogram, Registry } from '../telemetry/metrics.ts';

const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** Every metric of the agent. No label takes a value that a caller chooses. */
export class AgentMetrics {
  readonly registry = new Registry();
  readonly calls = this.counter('calls_total', 'Tool calls. The outcome is ok, refused or error.', [
    'tool',
    'door',
    'outcome',
  ]);
  readonly callSeconds = this.histogram('call_duration_seconds', 'Time to answer a tool call.', [
    'tool',
    'door',
  ]);
  readonly authFailures = this.counter('auth_failures_total', 'Requests refused for their credentials.', [
    'reason',
  ]);
  readonly violations = this.counter('violations_total', 'Security violations.', ['type', 'severity']);
  readonly bookings = this.counter('bookings_total', 'Finished creates and updates of live buys.', [
    'operation',
    'outcome',
  ]);
  readonly bookedValue = this.counter('booked_value_total', 'Budget booked or raised, in currency units.', [
    'currency',
  ]);
  readonly adapterCalls = this.counter(
    'adapter_calls_total',
    'Ad-server operations. The outcome is ok, retry or permanent.',
    ['adapter', 'operation', 'outcome'],
  );
  readonly adapterSeconds = this.histogram('adapter_duration_seconds', 'Time of an ad-server operation.', [
    'adapter',
    'operation',
  ]);
  readonly adapterUp = this.gauge('adapter_up', 'Whether the last connection check passed.', []);
  readonly drift = this.counter('drift_total', 'Changes found on the ad server that were not made here.', [
    'field',
  ]);
  readonly jobs = this.counter('jobs_total', 'Job attempts. The outcome is done or retry.', [
    'kind',
    'outcome',
  ]);
  readonly jobsDue = this.gauge('jobs_due', 'Jobs that are due or being retried.', ['kind']);
  readonly jobsOldest = this.gauge('jobs_oldest_seconds', 'Age of the oldest such job.', ['kind']);
  readonly approvalsWaiting = this.gauge('approvals_waiting', 'Approvals that wait for a person.', ['kind']);
  readonly approvalsOldest = this.gauge('approvals_oldest_seconds', 'Age of the oldest waiting approval.', [
    'kind',
  ]);
  readonly outboxDepth = this.gauge('outbox_depth', 'Messages not delivered. The state is pending or dead.', [
    'channel',
    'state',
  ]);
  readonly outboxOldest = this.gauge('outbox_oldest_seconds', 'Age of the oldest pending message.', [
    'channel',
  ]);
  readonly pool = this.gauge(
    'db_pool_connections',
    'Database connections. The state is busy, idle, waiting or max.',
    ['state'],
  );
  readonly databaseUp = this.gauge('db_up', 'Whether the database answers.', []);

  private counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `avails_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge<Label extends string>(name: string, help: string, labelNames: Label[]): Gauge<Label> {
    return new Gauge({ name: `avails_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram<Label extends string>(name: string, help: string, labelNames: Label[]): Histogram<Label> {
    return new Histogram({
      name: `avails_${name}`,
      help,
      labelNames,
      buckets: SECONDS,
      registers: [this.registry],
    });
  }
}
