import { currentTraceId } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import type { AuditEntry, EntryKind, StampedEntry } from '../model/audit.ts';
import { newId } from '../model/ids.ts';

export function stamp(agent: Agent, kind: EntryKind, entry: AuditEntry): StampedEntry {
  return {
    id: newId('aud'),
    tenant: agent.config.name,
    time: new Date().toISOString(),
    kind,
    operation: entry.operation,
    principal: entry.principal,
    adapter: agent.adapter.name,
    success: entry.error === undefined,
    error: entry.error,
    details: entry.details ?? {},
    traceId: currentTraceId(),
  };
}
