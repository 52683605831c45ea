import type { Agent } from '../agent.ts';
import { AdcpError } from '../model/errors.ts';

/** Logs what went wrong, and gives the buyer none of it. */
export function unexpectedFailure(agent: Agent, err: unknown): AdcpError {
  agent.log.error({ err }, 'A call failed.');
  return new AdcpError(
    'SERVICE_UNAVAILABLE',
    'The call could not be completed. Send it again, with the same idempotency_key if it had one.',
    { retry_after: 1 },
  );
}
