import { continueTrace, inSpan } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import { principalOf } from '../audit/entry.ts';
import { AdcpError } from '../errors.ts';
import type { WireError } from '../errors.ts';
import type { AccountRef } from '../sales/accounts/account.ts';
import { resolveAccount } from '../sales/accounts/index.ts';
import type { Advertiser } from '../sales/advertisers.ts';
import type { Buyer } from '../sales/buyer.ts';
import type { AdcpVersion, Door, WebhookTarget } from '../sales/tasks/task.ts';
import type { Body, Tool } from '../tools/tool.ts';
import { runOnce } from './idempotency.ts';
import { validateRequest } from './schemas.ts';

export interface Arrival {
  door: Door;
  advertiser: Advertiser;
  source: string;
  traceparent?: string;
  tool: Tool;
  request: Body;
}

export interface Outcome {
  body: Body;
  error?: WireError;
}

async function answer(agent: Agent, { door, advertiser, source, tool, request }: Arrival): Promise<Body> {
  const version: AdcpVersion = request.adcp_version === '3.0' ? '3.0' : '3.1';
  validateRequest(tool, version, request);
  const webhook = request.push_notification_config as WebhookTarget | undefined;
  if (webhook) agent.outbound.check(webhook.url, 'push_notification_config.url');
  const account =
    request.account && !tool.ignoresAccount
      ? await resolveAccount(agent, advertiser, request.account as AccountRef)
      : undefined;
  const buyer: Buyer = { advertiser, account, source, sandbox: account?.sandbox ?? advertiser.sandbox };
  const origin = {
    door,
    version,
    webhook,
    context: request.context,
    idempotencyKey: request.idempotency_key as string | undefined,
  };
  const body = await runOnce(agent, buyer, tool.name, request, (writes) =>
    tool.run({ agent, buyer, version, origin, ...writes }, request as never),
  );
  return { status: 'completed', adcp_version: version, ...body, context: request.context };
}

function toWireError(agent: Agent, err: unknown): WireError {
  if (err instanceof AdcpError) return err.wire;
  agent.log.error({ err }, 'A call failed.');
  return new AdcpError(
    'SERVICE_UNAVAILABLE',
    'The call could not be completed. Send it again with the same idempotency_key.',
    { retry_after: 1 },
  ).wire;
}

/** Every call of every door comes through here. */
export function dispatch(agent: Agent, arrival: Arrival): Promise<Outcome> {
  const labels = { tool: arrival.tool.name, door: arrival.door };
  return continueTrace(arrival.traceparent, () =>
    inSpan(`tool ${labels.tool}`, labels, async () => {
      const stopClock = agent.metrics.callSeconds.startTimer(labels);
      const outcome = await answer(agent, arrival).then(
        (body): Outcome => ({ body }),
        (thrown: unknown): Outcome => {
          const error = toWireError(agent, thrown);
          return {
            error,
            body: { status: 'failed', adcp_error: error, errors: [error], context: arrival.request.context },
          };
        },
      );
      const { error } = outcome;
      stopClock();
      agent.metrics.calls.inc({
        ...labels,
        outcome: !error ? 'ok' : error.code === 'SERVICE_UNAVAILABLE' ? 'error' : 'refused',
      });
      agent.audit.note({
        operation: labels.tool,
        principal: principalOf(arrival.advertiser),
        error: error?.code,
        details: { door: labels.door },
      });
      return outcome;
    }),
  );
}
