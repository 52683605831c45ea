import type { Operator } from '../operator.ts';
import type { LiveTenant } from '../render/metadata.ts';
import type { CachedResource } from '../watch/resources.ts';
import { verdictOf } from './outcome.ts';
import type { Part } from './outcome.ts';
import type { StatusDraft } from './status.ts';

/** One reconcile of one resource. */
export interface Pass {
  operator: Operator;
  resource: CachedResource;
  status: StatusDraft;
  /** Reconcile again when this changes. */
  dependOn(this: void, subject: string): void;
  /** Reconcile again no later than this. */
  againIn(this: void, milliseconds: number): void;
}

/** One reconcile of a valid Tenant. */
export interface Run extends Pass {
  tenant: LiveTenant;
}

/** Whatever stops `work` also makes this part's condition false. */
export async function blaming<T>({ status }: Pass, part: Part, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { reason, message } = verdictOf(error);
    status.set(part, false, reason, message);
    throw error;
  }
}
