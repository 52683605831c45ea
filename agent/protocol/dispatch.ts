import { inSpan, noteOutcome } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import type { AccountRef } from '../model/account.ts';
import { principalOf } from '../model/audit.ts';
import type { Buyer } from '../model/buyer.ts';
import { AdcpError } from '../model/errors.ts';
import type { WireError } from '../model/errors.ts';
import { isObject } from '../model/json.ts';
import type { Body } from '../model/json.ts';
import type { AdcpVersion, Door, TaskOrigin, WebhookTarget } from '../model/task.ts';
import { failureBody } from '../model/wire/task.ts';
import { resolveAccount } from '../sales/accounts/resolve.ts';
import type { Tool } from '../tools/tool.ts';
import { DEFAULT_VERSION, fillOlderDefaults, negotiateVersion } from '../tools/versions.ts';
import { checkWebhookTarget } from '../tools/webhook-target.ts';
import type { Caller } from './auth/admit.ts';
import { unexpectedFailure } from './failure.ts';
import { runOnce } from './idempotency.ts';
import { checkLimits } from './limits.ts';
import { countCall } from './rate-limit.ts';
import { validateRequest } from './schemas.ts';

export interface Arrival {
  door: Door;
  caller: Caller;
  tool: Tool;
  request: Body;
  /** What the door will need in order to tell a task's outcome. */
  transport?: TaskOrigin['transport'];
}

export interface Outcome {
  body: Body;
  error?: WireError;
}

function checkWebhooks(agent: Agent, { caller, tool, request }: Arrival): void {
  const reports = tool.name === 'create_media_buy' || tool.name === 'update_media_buy';
  for (const field of ['push_notification_config', ...(reports ? ['reporting_webhook'] : [])]) {
    const target = request[field] as WebhookTarget | undefined;
    if (!target) continue;
    checkWebhookTarget(agent, target, field);
    // The spec wants a trace of this, because someone on the path could add it to avoid signed webhooks.
    if (target.authentication)
      agent.log.info(
        { advertiser: caller.advertiser.id, field },
        'A webhook asks for legacy authentication.',
      );
  }
}

async function identifyBuyer(agent: Agent, { caller, tool, request }: Arrival): Promise<Buyer> {
  const { advertiser, source } = caller;
  const ref = tool.ignoresAccount ? undefined : (request.account as Body | undefined);
  const named = ref && ('account_id' in ref || 'brand' in ref);
  // The test controller's `account` may be no more than `{ sandbox: true }`.
  if (ref && !named && !tool.refusesItself)
    throw new AdcpError('INVALID_REQUEST', 'account must have account_id, or brand and operator.', {
      field: 'account',
    });
  const account = named
    ? await resolveAccount(agent, advertiser, ref as AccountRef, tool.writes ? 'write' : 'read')
    : undefined;
  const buyer = { advertiser, account, source, sandbox: account?.sandbox ?? advertiser.sandbox };
  if (!tool.refusesItself && tool.offeredTo?.(agent, buyer) === false)
    throw new AdcpError('UNSUPPORTED_FEATURE', `${tool.name} is not offered to this account.`);
  return buyer;
}

async function runTool(agent: Agent, arrival: Arrival, version: AdcpVersion): Promise<Body> {
  const { door, tool, request, transport } = arrival;
  const buyer = await identifyBuyer(agent, arrival);
  const origin: TaskOrigin = {
    door,
    version,
    transport,
    webhook: request.push_notification_config as WebhookTarget | undefined,
    context: request.context,
    idempotencyKey: request.idempotency_key as string | undefined,
  };
  return runOnce(agent, buyer, tool, request, (writes) =>
    tool.run({ agent, buyer, version, origin, ...writes }, request as never),
  );
}

async function answer(agent: Agent, arrival: Arrival): Promise<Outcome> {
  const { caller, tool, request } = arrival;
  let version = DEFAULT_VERSION;
  try {
    await countCall(agent, caller.advertiser.id, tool.writes);
    checkLimits(request);
    version = negotiateVersion(agent, request);
    fillOlderDefaults(tool.name, request);
    validateRequest(tool, version, request);
    checkWebhooks(agent, arrival);
    const body = await runTool(agent, arrival, version);
    return { body: { status: 'completed', ...body, adcp_version: version, context: request.context } };
  } catch (thrown) {
    const { wire } = thrown instanceof AdcpError ? thrown : unexpectedFailure(agent, thrown);
    return { error: wire, body: { ...failureBody(wire), adcp_version: version, context: echoable(request) } };
  }
}

/** The context of a refused request, unless it is itself unfit to send back. */
function echoable({ context }: Body): unknown {
  try {
    checkLimits({ context });
    return isObject(context) ? context : undefined;
  } catch {
    return undefined;
  }
}

/** Every call of every door comes through here. */
export function dispatch(agent: Agent, arrival: Arrival): Promise<Outcome> {
  const labels = { tool: arrival.tool.name, door: arrival.door };
  return inSpan(`tool ${labels.tool}`, labels, async () => {
    const startedAt = performance.now();
    const answered = await answer(agent, arrival);
    const code = answered.error?.code;
    const outcome = !code ? 'ok' : code === 'SERVICE_UNAVAILABLE' ? 'error' : 'refused';
    noteOutcome(outcome, code);
    agent.metrics.callSeconds.observe(labels, (performance.now() - startedAt) / 1000);
    agent.metrics.calls.inc({ ...labels, outcome });
    agent.audit.note({
      operation: labels.tool,
      principal: principalOf(arrival.caller.advertiser),
      error: code,
      details: { door: labels.door },
    });
    return answered;
  });
}
