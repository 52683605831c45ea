import { setTimeout as sleep } from 'node:timers/promises';
import { ACCOUNT, banner, displayPackage, inDays, order, write } from '../support/buyer.ts';
import { mcpHeaders, toolCallBody } from '../support/mcp.ts';
import { tokenOf } from '../support/tokens.ts';
import type { AdServer } from './ad-server.ts';
import type { Random } from './random.ts';
import { SCARCE } from './scarce.ts';

/** What a buyer believes of one buy: only what the agent has acknowledged. */
export interface Belief {
  poNumber: string;
  id: string;
  status: string;
  endTime: string;
  budgets: Map<string, number>;
  /** Staff have paused it on the ad server. */
  held?: boolean;
}

export interface Market {
  /** The replicas' URLs, some of them dead. */
  urls(): string[];
  webhookUrl: string;
  /** Tasks that a buyer was given, each of which must end in a webhook. */
  tasks: Set<string>;
  adServer: AdServer;
  counts: { retries: number; changes: number; deliveries: number; adServerEdits: number; soldOut: number };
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
      throw new Error(`${name} was refused: ${JSON.stringify(error)}`, { cause: error.code });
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
      throw new Error(`${name} failed: ${JSON.stringify(answer.error)}`, { cause: answer.error.code });
  }
}

/** Nothing when the request is refused with this code. */
const unless = (code: string, answer: Promise<any>) =>
  answer.catch((error: Error) => (error.cause === code ? undefined : Promise.reject(error)));

const timeIn = (days: number) => inDays(days).replace(/\.\d+/, '');

function newBudget({ adServer }: Market, belief: Belief, script: Random) {
  const package_id = script.pick([...belief.budgets.keys()]);
  return {
    packages: [{ package_id, budget: Math.ceil(adServer.spentBy(package_id)) + script.between(100, 15_000) }],
  };
}

function nextChange(market: Market, belief: Belief, script: Random) {
  const added = displayPackage({
    budget: script.between(100, 15_000),
    creative_assignments: [{ creative_id: belief.poNumber }],
  });
  return script.pick([
    newBudget(market, belief, script),
    { end_time: timeIn(script.between(20, 90)) },
    ...(belief.held ? [] : [{ paused: belief.status !== 'paused' }, { new_packages: [added] }]),
    { canceled: true },
  ]);
}

function believe(belief: Belief, answer: any) {
  Object.assign(belief, {
    id: answer.media_buy_id,
    status: answer.media_buy_status,
    endTime: answer.end_time,
  });
  for (const { package_id, budget } of answer.packages ?? answer.affected_packages)
    belief.budgets.set(package_id, budget);
  return belief;
}

async function book(market: Market, random: Random, poNumber: string, wanted: object, flight: object) {
  const packages = [displayPackage({ ...wanted, creatives: [banner({ creative_id: poNumber })] })];
  const answer = await outcome(
    market,
    random,
    'create_media_buy',
    order({ po_number: poNumber, ...flight, packages }),
  );
  return believe({ poNumber, id: '', status: '', endTime: '', budgets: new Map() }, answer);
}

/** Nothing when others were quicker. */
export async function buyScarce(
  market: Market,
  random: Random,
  poNumber: string,
): Promise<Belief | undefined> {
  const belief = await unless(
    'PRODUCT_UNAVAILABLE',
    book(market, random, poNumber, SCARCE.package, SCARCE.flight),
  );
  if (!belief) market.counts.soldOut++;
  return belief;
}

/** Books one buy and changes it a few times, while it serves. `script` chooses what is asked, and `random` where and when. */
export async function buyAndChange(
  market: Market,
  script: Random,
  random: Random,
  poNumber: string,
): Promise<Belief> {
  const { adServer, counts } = market;
  const belief = await book(
    market,
    random,
    poNumber,
    { budget: script.between(100, 20_000) },
    { end_time: timeIn(30) },
  );
  const change = async (request: object) =>
    believe(
      belief,
      await outcome(market, random, 'update_media_buy', { media_buy_id: belief.id, ...request }),
    );

  /** No report has been read, so only a fresh look at the ad server can refuse this. */
  async function cutBelowSpend() {
    const package_id = script.pick([...belief.budgets.keys()]);
    const budget = Math.floor(adServer.spentBy(package_id) / 2);
    if (budget >= 100 && (await unless('BUDGET_TOO_LOW', change({ packages: [{ package_id, budget }] }))))
      throw new Error('A budget was cut to half of what it had spent.');
  }

  /** The buyer's next change must keep what staff did, and tell of it. */
  async function changeAfterStaff() {
    const [pauses, end] = [
      belief.status === 'active' && script.next() < 0.5,
      timeIn(100 + counts.adServerEdits / 10),
    ];
    await adServer.edit(
      belief.id,
      pauses ? { IsActive: false } : { EndDateISO: end.replace('Z', '.0000000') },
      market.signal,
    );
    counts.adServerEdits++;
    belief.held ||= pauses;
    await change(newBudget(market, belief, script));
    if (pauses ? belief.status !== 'paused' : Date.parse(belief.endTime) !== Date.parse(end))
      throw new Error(`A change undid the ${pauses ? 'pause' : 'end'} that staff had set on the ad server.`);
  }

  for (let left = script.between(0, 3); left > 0 && belief.status !== 'canceled'; left--) {
    if (belief.status === 'active' && script.next() < 0.5) {
      adServer.serve(belief.id);
      counts.deliveries++;
    }
    const drawn = script.next();
    await (drawn < 0.1
      ? cutBelowSpend()
      : drawn < 0.3
        ? changeAfterStaff()
        : change(nextChange(market, belief, script)));
    counts.changes++;
  }
  return belief;
}

/** What each package is said to have spent, by reports that were read from the ad server after this call began. */
export async function readSpend(market: Market, random: Random, beliefs: Belief[]) {
  const [since, spend] = [new Date().toISOString(), new Map<string, number>()];
  const unread = new Set(beliefs.map(({ id }) => id));
  while (unread.size > 0) {
    const request = { account: ACCOUNT, media_buy_ids: [...unread].slice(0, 50) };
    const { media_buy_deliveries } = await call(market, random, 'get_media_buy_delivery', request);
    for (const { media_buy_id, as_of = '', by_package } of media_buy_deliveries) {
      if (as_of < since) continue;
      unread.delete(media_buy_id);
      for (const pkg of by_package) spend.set(pkg.package_id, pkg.spend);
    }
    await sleep(100, undefined, { signal: market.signal });
  }
  return spend;
}
