import { appendEntries, isObject, principalOf } from '../../agent/import.ts';
import type { StampedEntry } from '../../agent/import.ts';
import { countStored } from './loading.ts';
import type { Loading } from './loading.ts';
import { usableId } from './names.ts';
import type { Plan } from './plan.ts';
import type { Row } from './rows.ts';

const SECRET_FIELD = /token|secret|password|credential|api_?key|authorization/i;

/** Nothing can be taken out of the chain later. */
function withoutSecrets(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutSecrets);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, child]) => [
      name,
      SECRET_FIELD.test(name) ? '[removed]' : withoutSecrets(child),
    ]),
  );
}

function toEntry(row: Row<'audit_logs'>, { name: tenant, adapter, advertiserIds }: Plan): StampedEntry {
  const {
    operation,
    success,
    principal_id: principalId = 'unknown',
    violation_type,
    resource_type,
    resource_id,
  } = row;
  const [id, name] = [usableId(principalId), row.principal_name ?? principalId];
  const details = withoutSecrets(isObject(row.details) ? row.details : { details: row.details }) as object;
  return {
    id: `prebid_${row.log_id}`,
    tenant,
    time: row.timestamp ?? new Date(0).toISOString(),
    kind: violation_type || operation.startsWith('SECURITY_VIOLATION') ? 'violation' : 'call',
    operation,
    principal: advertiserIds.has(id) ? principalOf({ id, name }) : { id: `prebid:${principalId}`, name },
    adapter: adapter.name,
    success,
    error: success ? undefined : (row.error_message ?? 'Failed.'),
    details: { ...details, violation_type, resource_type, resource_id },
  };
}

export async function loadAudit(loading: Loading): Promise<void> {
  const { source, plan, db } = loading;
  for await (const rows of source.batches('audit_logs')) {
    const entries = rows.map((row) => toEntry(row, plan));
    countStored(loading, 'audit entries', entries.length, db && (await appendEntries(db, entries)));
  }
}
