import { secretValue } from '../../crds/agent-config.ts';
import { currentTraceParent } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import type { Channel } from '../model/message.ts';
import { exchange, OutboundError } from '../outbound/exchange.ts';
import type { OutboundResponse } from '../outbound/exchange.ts';
import type { Sendable } from '../store/outbox.ts';
import { webhookHeaders } from './sign.ts';

const TIMEOUT_MS = 10_000;

export interface Carrier {
  concurrency: number;
  /** Throws an `OutboundError` when no answer came. */
  post(agent: Agent, message: Sendable, signal: AbortSignal): Promise<OutboundResponse>;
  /** Whether the same message would get the same answer for ever. */
  isFinal(response: OutboundResponse): boolean;
}

const webhook: Carrier = {
  concurrency: 16,
  async post(agent, { url = '', credentials: { authentication, token } = {}, body }, signal) {
    const traceparent = currentTraceParent();
    const headers = {
      ...(await webhookHeaders(agent, { url, authentication }, body)),
      ...(token && { 'x-a2a-notification-token': token }),
      ...(traceparent && { traceparent }),
    };
    return agent.outbound.fetch(url, {
      method: 'POST',
      headers,
      body,
      maxBytes: 0,
      timeoutMs: TIMEOUT_MS,
      signal,
    });
  },
  isFinal: ({ status, headers }) =>
    status === 410 ||
    (status === 401 && /Signature\s.*error="webhook_/i.test(headers['www-authenticate'] ?? '')),
};

/** The URL is the tenant's own, so it does not go through the guard. */
const slack: Carrier = {
  concurrency: 1,
  async post({ config }, { body }, stop) {
    const settings = config.notifications.slack;
    const url = settings && URL.parse(secretValue(config, settings.webhookUrlSecretRef).trim());
    if (!url || !/^https?:$/.test(url.protocol))
      throw new OutboundError('refused', 'The tenant has no valid Slack URL.');
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    const options = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      signal: AbortSignal.any([stop, timeout]),
    };
    return exchange(url, options, body, 0).catch((cause: unknown) => {
      stop.throwIfAborted();
      throw new OutboundError(timeout.aborted ? 'timeout' : 'unreachable', 'Slack did not answer.', cause);
    });
  },
  isFinal: ({ status }) => status >= 400 && status < 500 && status !== 408 && status !== 429,
};

export const CARRIERS: Record<Channel, Carrier> = { webhook, slack };
