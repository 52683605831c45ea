import type { Agent } from '../agent.ts';
import { AdcpError } from '../model/errors.ts';
import type { WebhookTarget } from '../model/task.ts';

const HEADER_SAFE = /^[\x21-\x7e]{1,4096}$/;

/** Refuses, while the buyer can still be told, a webhook that could never be sent. */
export function checkWebhookTarget(
  agent: Agent,
  { url, authentication }: WebhookTarget,
  field: string,
): void {
  agent.outbound.check(url, `${field}.url`);
  if (authentication?.schemes[0] !== 'Bearer' || HEADER_SAFE.test(authentication.credentials)) return;
  throw new AdcpError(
    'INVALID_REQUEST',
    'A Bearer credential must be at most 4096 visible ASCII characters.',
    {
      field: `${field}.authentication.credentials`,
    },
  );
}
