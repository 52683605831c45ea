import { z } from 'zod';
import type { Agent } from '../../agent.ts';
import type { GovernanceAgent } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { newId } from '../../model/ids.ts';
import { callAgent, RemoteFailure } from '../../outbound/call-agent.ts';
import { selectAccount } from '../../store/accounts.ts';
import { transaction } from '../../store/database.ts';
import { insertGovernanceCheck, selectLastApproval } from '../../store/governance-checks.ts';

export interface Spend {
  tool: string;
  request: Record<string, unknown>;
  mediaBuyId: string;
  plannedDelivery: Record<string, unknown>;
  planId?: string;
}

const VERDICTS = ['approved', 'denied', 'conditions'] as const;
const storable = z.string().regex(/^[\x20-\x7e]{1,8192}$/);

/** AdCP 3.0 gives the verdict as `status`. */
const answerSchema = z.object({
  verdict: z.enum(VERDICTS).optional(),
  status: z.string().optional(),
  check_id: storable.optional(),
  plan_id: z.string(),
  explanation: z.string().default(''),
  findings: z.array(z.unknown()).optional(),
  conditions: z.array(z.unknown()).optional(),
  governance_context: storable.optional(),
});
type Answer = z.infer<typeof answerSchema> & { verdict: (typeof VERDICTS)[number] };

const unavailable = (why: string): AdcpError =>
  new AdcpError('GOVERNANCE_UNAVAILABLE', `The account's governance agent gave no verdict. ${why}`, {
    retry_after: 30,
  });

/** Asks twice when the first try gets no answer. */
async function consult(
  agent: Agent,
  { url, authentication }: GovernanceAgent,
  request: Record<string, unknown>,
): Promise<Answer> {
  const call = (): Promise<unknown> =>
    callAgent(
      agent,
      { url, token: authentication.credentials, signal: AbortSignal.timeout(10_000) },
      'check_governance',
      request,
    );
  const reply = await call()
    .catch((error: unknown) =>
      error instanceof RemoteFailure && error.kind === 'unavailable' ? call() : Promise.reject(error),
    )
    .catch((error: unknown) =>
      Promise.reject(error instanceof RemoteFailure ? unavailable(error.message) : error),
    );
  const { data } = answerSchema.safeParse(reply);
  const verdict = data?.verdict ?? VERDICTS.find((known) => known === data?.status);
  if (!data || !verdict || data.plan_id !== request.plan_id)
    throw unavailable('Its answer is not a verdict on this plan.');
  return { ...data, verdict };
}

function denial({ verdict, explanation, check_id, plan_id, findings, conditions }: Answer): AdcpError {
  const what =
    verdict === 'denied' ? 'denied this spend' : 'set conditions, so change the request to meet them';
  return new AdcpError(
    'GOVERNANCE_DENIED',
    `The account's governance agent ${what}. ${explanation.slice(0, 2000)}`,
    {
      details: { check_id, plan_id, findings, conditions },
    },
  );
}

async function checkWith(agent: Agent, buyer: Buyer, governor: GovernanceAgent, spend: Spend): Promise<void> {
  const { mediaBuyId } = spend;
  const creating = spend.tool === 'create_media_buy';
  const last = creating ? undefined : await selectLastApproval(agent.db, mediaBuyId, governor.url);
  const planId = last?.planId ?? spend.planId ?? (spend.request.plan_id as string | undefined);
  const presented = (spend.request.governance_context as string | undefined) ?? last?.context;
  if (!planId) {
    // A check is of a plan. A sandbox spends nothing, and a buy made before the agent was registered never had one.
    if (buyer.sandbox || !creating) return;
    throw new AdcpError(
      'PERMISSION_DENIED',
      'This account has a governance agent, so a buy needs a plan_id.',
      { field: 'plan_id' },
    );
  }
  if (creating && !presented)
    throw new AdcpError(
      'PERMISSION_DENIED',
      "A governed buy needs the governance_context from the buyer's own check_governance call.",
      {
        field: 'governance_context',
      },
    );
  const answer = await consult(agent, governor, {
    plan_id: planId,
    caller: agent.url,
    purchase_type: 'media_buy',
    phase: creating ? 'purchase' : 'modification',
    governance_context: presented,
    planned_delivery: spend.plannedDelivery,
    invoice_recipient: spend.request.invoice_recipient,
  });
  const { verdict, check_id: checkId } = answer;
  await transaction(agent.db, async (tx) => {
    await insertGovernanceCheck(tx, {
      id: newId('gov'),
      media_buy_id: mediaBuyId,
      agent_url: governor.url,
      plan_id: planId,
      check_id: checkId,
      verdict,
      presented_context: presented,
      issued_context: answer.governance_context,
    });
    const details = {
      summary: `Plan ${planId}: ${verdict}`,
      mediaBuyId,
      planId,
      checkId,
      verdict,
      sandbox: buyer.sandbox,
    };
    await agent.audit.record(tx, {
      operation: 'governance.checked',
      principal: principalOf(buyer.advertiser),
      details,
    });
  });
  if (verdict !== 'approved') throw denial(answer);
}

/** Asks the account's governance agent, if it has one, and throws unless it allows the spend. */
export async function checkGovernance(agent: Agent, buyer: Buyer, spend: Spend): Promise<void> {
  if (buyer.account?.governed === false) return;
  const account =
    buyer.account && (await selectAccount(agent.db, buyer.advertiser.id, { account_id: buyer.account.id }));
  for (const governor of account?.governanceAgents ?? []) await checkWith(agent, buyer, governor, spend);
}
