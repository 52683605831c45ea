export interface Principal {
  /** `advertiser:ID`, `user:EMAIL`, `admin-token` or `system`. */
  id: string;
  name: string;
}

export const SYSTEM: Principal = { id: 'system', name: 'Avails' };

export const AD_SERVER: Principal = { id: 'ad-server', name: 'The ad server' };

export const principalOf = ({ id, name }: { id: string; name: string }): Principal => ({
  id: `advertiser:${id}`,
  name,
});

export interface AuditEntry {
  /** A tool's name for a call, and `noun.verb` for a change, such as `media_buy.created`. */
  operation: string;
  principal: Principal;
  /** Set when it failed. */
  error?: string;
  /** Never a secret. */
  details?: Record<string, unknown>;
}

/** `change` comes from `record`, and `call` from `note`. */
export const ENTRY_KINDS = ['change', 'call', 'violation'] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

/** An entry as the trail holds it. */
export interface StampedEntry extends AuditEntry {
  id: string;
  tenant: string;
  time: string;
  kind: EntryKind;
  adapter: string;
  success: boolean;
  details: Record<string, unknown>;
  traceId?: string;
}

export interface ChainedEntry extends StampedEntry {
  /** Its place in the chain. */
  seq: number;
}

export type Violation =
  | { type: 'invalid_token' | 'revoked_token' | 'expired_token'; source: string; principal?: Principal }
  | { type: 'foreign_object'; source?: string; principal: Principal; object: { kind: string; id: string } };

export interface AuditTrail<Database> {
  /** For a change: written in the change's transaction. */
  record(db: Database, entry: AuditEntry): Promise<void>;
  /** For reads and refusals: written soon, in a batch. */
  note(entry: AuditEntry): void;
  /** Returns at once. Repeats are folded. */
  violation(violation: Violation): void;
}
