import type { AdServerIds } from './ad-server/records.ts';
import type { Principal } from './audit.ts';

export const APPROVAL_KINDS = ['mediaBuy', 'change', 'creative', 'handOff'] as const;
export type ApprovalKind = (typeof APPROVAL_KINDS)[number];
export type ApprovalStatus = 'waiting' | 'approved' | 'rejected' | 'withdrawn';

/** Something that waits for a person. */
export interface Approval {
  id: string;
  kind: ApprovalKind;
  status: ApprovalStatus;
  advertiserId: string;
  sandbox: boolean;
  /** The media buy or creative. */
  subjectId: string;
  taskId?: string;
  title: string;
  /** For the person who decides. */
  details: Record<string, unknown>;
  /** What the decision acts on. It may hold a buyer's webhook credentials, so it is never shown. */
  payload?: unknown;
  decidedBy?: string;
  reason?: string;
  createdAt: string;
  decidedAt?: string;
}

export type Decision = { by: Principal } & (
  | { approve: true; /** For a hand-off that needs them. */ ids?: AdServerIds }
  | { approve: false; reason: string }
);
