import type { Creative, CreativeStatus } from '../../model/creative.ts';
import type { WireError } from '../../model/errors.ts';

/** What becomes of one creative in a sync. */
export interface SyncItem {
  id: string;
  action: 'created' | 'updated' | 'unchanged' | 'failed' | 'deleted';
  /** To be stored. */
  creative?: Creative;
  status?: CreativeStatus;
  changes?: string[];
  error?: WireError;
  warnings?: string[];
  assignedTo?: string[];
  /** By package id. */
  assignmentErrors?: Map<string, WireError>;
}
