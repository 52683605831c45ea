import { hash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { Agent } from '../agent.ts';
import type { Buyer } from '../model/buyer.ts';
import { AdcpError } from '../model/errors.ts';
import type { Body } from '../model/json.ts';
import { announceTask, awaitTask } from '../sales/tasks/lifecycle.ts';
import { transaction } from '../store/database.ts';
import type { Database } from '../store/database.ts';
import { freeKey, isKeyTaken, selectKey, takeKey, takeNewKey } from '../store/idempotency.ts';
import type { KeyOutcome, KeyScope, StoredKey } from '../store/idempotency.ts';
import { TaskAnswer } from '../tools/tool.ts';
import type { Answer, Call, Tool } from '../tools/tool.ts';

type Run = (writes: Pick<Call, 'commit' | 'begin'>) => Promise<Answer>;

/** Rolls back the work of a call that lost the race for its key. */
class KeyTaken extends Error {}

function withoutCredentials(webhook: unknown): unknown {
  const { authentication } = (webhook ?? {}) as { authentication?: object };
  return authentication
    ? { ...(webhook as object), authentication: { ...authentication, credentials: undefined } }
    : webhook;
}

/** The spec fixes the list of fields that a retry may change. */
function hashOf(tool: string, request: Body): string {
  const { idempotency_key: _key, context: _context, governance_context: _governance, ...payload } = request;
  const stable = {
    ...payload,
    push_notification_config: withoutCredentials(payload.push_notification_config),
  };
  return hash(
    'sha256',
    `${tool}\n${(canonicalize as unknown as (value: unknown) => string)(stable)}`,
    'base64url',
  );
}

const submitted = (taskId: string): Body => ({ status: 'submitted', task_id: taskId });

async function settle(agent: Agent, answer: Answer): Promise<Body> {
  if (!(answer instanceof TaskAnswer)) return answer;
  const task = await announceTask(agent, await awaitTask(agent, answer.taskId));
  if (task.announced) return submitted(task.id);
  if (task.error) throw AdcpError.fromWire(task.error);
  return task.result ?? {};
}

/** The answer that a key has had, or nothing when it has had none. */
async function replay(
  agent: Agent,
  stored: StoredKey | undefined,
  requestHash: string,
): Promise<Body | undefined> {
  if (!stored) return undefined;
  if (stored.expired)
    throw new AdcpError(
      'IDEMPOTENCY_EXPIRED',
      'This idempotency_key is past the replay window. Check whether its request took effect before sending a new key.',
    );
  if (stored.requestHash !== requestHash)
    throw new AdcpError(
      'IDEMPOTENCY_CONFLICT',
      'This idempotency_key was used with a different request. Send the same request, or a new key.',
    );
  const answer = stored.answer ?? (stored.taskId && (await settle(agent, new TaskAnswer(stored.taskId))));
  return answer ? { ...answer, replayed: true } : undefined;
}

const outcomeOf = (answer?: Answer): KeyOutcome =>
  answer instanceof TaskAnswer ? { taskId: answer.taskId } : { answer };

async function runWithKey(
  agent: Agent,
  scope: KeyScope,
  requestHash: string,
  run: Run,
  actsOnlyOnCommit: boolean,
): Promise<Body> {
  let [begun, committed] = [false, false];
  const take = async (db: Database, answer?: Answer): Promise<void> => {
    if (!(await takeKey(db, scope, requestHash, outcomeOf(answer)))) throw new KeyTaken();
  };
  try {
    const answer = await run({
      // The key is taken last, in one statement. A rival that did the same work meanwhile waits here and rolls back.
      commit: (work) =>
        transaction(agent.db, async (tx) => {
          const outcome = await work(tx);
          await (actsOnlyOnCommit
            ? takeNewKey(tx, scope, requestHash, outcomeOf(outcome))
            : take(tx, outcome));
          committed = true;
          return outcome;
        }),
      begin: (work) =>
        transaction(agent.db, async (tx) => {
          await take(tx);
          begun = true;
          return work(tx);
        }),
    });
    if (!committed) await take(agent.db, answer);
    return await settle(agent, answer);
  } catch (error) {
    if (isKeyTaken(error)) throw new KeyTaken();
    if (begun && !(error instanceof KeyTaken)) await freeKey(agent.db, scope).catch(() => {});
    throw error;
  }
}

/** Runs a tool at most once for each key, on whichever replica, and gives every retry the first answer. */
export async function runOnce(
  agent: Agent,
  buyer: Buyer,
  tool: Tool,
  request: Body,
  run: Run,
): Promise<Body> {
  const key = request.idempotency_key;
  if (typeof key !== 'string') {
    return settle(
      agent,
      await run({
        commit: (work) => transaction(agent.db, work),
        begin: (work) => transaction(agent.db, work),
      }),
    );
  }
  const scope = { advertiserId: buyer.advertiser.id, accountId: buyer.account?.id ?? '', key };
  const requestHash = hashOf(tool.name, request);
  const actsOnlyOnCommit = tool.actsOnlyOnCommit?.(buyer) === true;
  const earlier = actsOnlyOnCommit
    ? undefined
    : await replay(agent, await selectKey(agent.db, scope), requestHash);
  if (earlier) return earlier;
  try {
    return await runWithKey(agent, scope, requestHash, run, actsOnlyOnCommit);
  } catch (error) {
    if (!(error instanceof KeyTaken || error instanceof AdcpError)) throw error;
    // A refusal may be the doing of this same request's twin, which got in first: a second cancel, say.
    const rival = await replay(agent, await selectKey(agent.db, scope), requestHash);
    if (rival) return rival;
    if (error instanceof AdcpError) throw error;
    throw new AdcpError(
      'IDEMPOTENCY_IN_FLIGHT',
      'Another request with this idempotency_key has just failed. Send it again.',
      { retry_after: 1 },
    );
  }
}
