export interface Owner {
  advertiserId: string;
  accountId: string;
}

/** Something that a buyer syncs into an account under an id of its own. */
export interface Synced extends Owner {
  id: string;
  sandbox: boolean;
}

export interface Audience extends Synced {
  details: { name?: string; [field: string]: unknown };
  size: number;
  status: 'processing' | 'ready' | 'too_small' | 'suspended';
  reason: string | null;
  since: Date;
  syncedAt: Date;
}

export interface Member {
  external_id: string;
}

export interface EventSource extends Synced {
  details: { name?: string; event_types?: string[]; allowed_domains?: string[]; [field: string]: unknown };
}

export interface ConversionEvent {
  event_id: string;
  event_type: string;
  event_source_url?: string;
  custom_event_name?: string;
  user_match?: unknown;
}
