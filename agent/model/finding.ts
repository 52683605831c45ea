import type { AuditEntry, Principal } from './audit.ts';

export const SEVERITY = {
  invalid_token: 'medium',
  revoked_token: 'medium',
  expired_token: 'medium',
  repeated_failures: 'high',
  foreign_object: 'critical',
  unusual_volume: 'medium',
  unusual_hours: 'medium',
  unusual_tools: 'medium',
} as const;

/** A violation that a caller reported, or that counting found. */
export interface Finding {
  type: keyof typeof SEVERITY;
  source?: string;
  principal?: Principal;
  object?: { kind: string; id: string };
  summary?: string;
}

const UNKNOWN: Principal = { id: 'anonymous', name: 'Unknown caller' };

/** `total` is given for the report that closes a window, and counts the first occurrence too. */
export function entryOfFinding(finding: Finding, total?: number): AuditEntry {
  const { type, source, principal = UNKNOWN, object, summary } = finding;
  const sentence = [
    total && `${total} times in all`,
    summary,
    object && `${object.kind} ${object.id}`,
    source && `from ${source}`,
  ];
  return {
    operation: `violation.${type}`,
    principal,
    error: type,
    details: {
      severity: SEVERITY[type],
      source,
      object,
      total,
      summary: sentence.filter(Boolean).join(', '),
    },
  };
}
