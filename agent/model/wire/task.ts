import type { WireError } from '../errors.ts';
import { publicId } from '../ids.ts';
import type { Body } from '../json.ts';
import type { Task } from '../task.ts';

/** What the call that began a task would answer now. */
export function taskResponse({ id, status, result, error, origin }: Task): Body {
  const outcome = error ? failureBody(error) : status === 'completed' ? result : { task_id: publicId(id) };
  return { status, context: origin.context, ...outcome, adcp_version: origin.version };
}

/** The spec asks for a fatal error in both the envelope and the payload. */
export const failureBody = (error: WireError): Body => ({
  status: 'failed',
  adcp_error: error,
  errors: [error],
});

export const protocolOf = (type: string): string => (type === 'sync_creatives' ? 'creative' : 'media-buy');
