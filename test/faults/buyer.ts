import { setTimeout as sleep } from 'node:timers/promises';
import { banner, displayPackage, inDays, order, write } from '../support/buyer.ts';
import { mcpHeaders, toolCallBody } from '../support/mcp.ts';
import { tokenOf } from '../support/tokens.ts';
import type { Random } from './random.ts';

/** What a buyer believes of one buy: only what the agent has acknowledged. */
export interface Belief {
  poNumber: string;
  id: string;
  status: string;
  endTime: string;
  budgets: Map<string, number>;
}

export interface Market {
  /** The replicas' URLs, some of them dead. */
  urls(): string[];
  webhookUrl: string;
  /** Tasks that a buyer was given, each of which must end in a webhook. */
  tasks: Set<string>;
  counts: { retries: number; changes: number };
  signal: AbortSignal;
}

/** Sends the same request, with the same key, to any replica until it is answered. */
async function call(market: Market, random: Random, name: string, request: object): Promise<any> {
  const [body, headers] = [toolCallBody(name, request), mcpHeaders(tokenOf('acme'))];
  for (; ; market.counts.retries++) {
    const answer = await fetch(`${random.pick(market.urls())}/mcp`, {
      method: 'POST',
      headers,
      body,
      signal: AbortSignal.timeout(15_000),
    })
      .then(async (response) => (await response.json()).result?.structuredContent)
      .catch(() => undefined);
    const error = answer?.adcp_error;
    if (answer && !error) return answer;
    if (error && error.recovery !== 'transient')
      throw new Error(`${name} was refused: ${JSON.stringify(error)}`);
    await sleep(random.between(100, 400), undefined, { signal: market.signal });
  }
}

/** The result of a write, through its task if it is given one. A task that fails for now is asked for afresh. */
async function outcome(market: Market, random: Random, name: string, request: object): Promise<any> {
  for (;;) {
    let answer = await call(
      market,
      random,
      name,
      write({
        ...request,
        idempotency_key: crypto.randomUUID(),
        push_notification_config: { url: market.webhookUrl },
      }),
    );
    if (answer.status !== 'submitted') return answer;
    const { task_id } = answer;
    market.tasks.add(task_id);
    while (!answer.completed_at) {
      await sleep(500, undefined, { signal: market.signal });
      answer = await call(market, random, 'get_task_status', { task_id, include_result: true });
    }
    if (answer.result) return answer.result;
    if (answer.error.recovery !== 'transient')
      throw new Error(`${name} failed: ${JSON.stringify(answer.error)}`);
  }
}

function nextChange(belief: Belief, script: Random) {
  const budget = script.between(100, 20_000);
  return script.pick([
    { packages: [{ package_id: script.pick([...belief.budgets.keys()]), budget }] },
    { end_time: inDays(script.between(20, 90)).replace(/\.\d+/, '') },
    { paused: belief.status !== 'paused' },
    { new_packages: [displayPackage({ budget, creative_assignments: [{ creative_id: belief.poNumber }] })] },
    { canceled: true },
  ]);
}

/** Books one buy and changes it a few times. `script` chooses what is asked, and `random` where and when. */
export async function buyAndChange(
  market: Market,
  script: Random,
  random: Random,
  poNumber: string,
): Promise<Belief> {
  const pkg = displayPackage({
    budget: script.between(100, 20_000),
    creatives: [banner({ creative_id: poNumber })],
  });
  const belief: Belief = { poNumber, id: '', status: '', endTime: '', budgets: new Map() };
  const believe = (answer: any) => {
    Object.assign(belief, {
      id: answer.media_buy_id,
      status: answer.media_buy_status,
      endTime: answer.end_time,
    });
    for (const { package_id, budget } of answer.packages ?? answer.affected_packages)
      belief.budgets.set(package_id, budget);
  };
  believe(
    await outcome(
      market,
      random,
      'create_media_buy',
      order({ po_number: poNumber, end_time: inDays(30).replace(/\.\d+/, ''), packages: [pkg] }),
    ),
  );
  for (let left = script.between(0, 3); left > 0 && belief.status !== 'canceled'; left--) {
    believe(
      await outcome(market, random, 'update_media_buy', {
        media_buy_id: belief.id,
        ...nextChange(belief, script),
      }),
    );
    market.counts.changes++;
  }
  return belief;
}
