import { isDeepStrictEqual } from 'node:util';
import { verifyChain } from '../../agent/audit/verify.ts';
import { openDatabase } from '../../agent/store/database.ts';
import { createLogger } from '../../telemetry/logger.ts';
import type { FakeKevel } from '../ad-servers/kevel/fake.ts';
import { query } from '../support/sql.ts';
import { CPM } from './ad-server.ts';
import type { AdServer } from './ad-server.ts';
import type { Belief } from './buyer.ts';

export const STUCK = `
  SELECT 'job ' || kind || ' of ' || lane AS what FROM jobs WHERE lane IS NOT NULL
  UNION ALL SELECT 'task ' || id FROM tasks WHERE status IN ('submitted', 'working')
  UNION ALL SELECT 'key ' || key FROM idempotency_keys WHERE answer IS NULL AND NOT EXISTS (SELECT FROM tasks WHERE id = task_id)
  UNION ALL SELECT 'webhook ' || id FROM outbox WHERE state <> 'delivered'
  UNION ALL SELECT 'audit entry ' || id FROM audit_pending`;

function compare(what: string, told: unknown, held: unknown) {
  return isDeepStrictEqual(told, held)
    ? []
    : [`${what}: the buyer was told ${JSON.stringify(told)}, but it holds ${JSON.stringify(held)}`];
}

function inDatabase(belief: Belief, rows: any[] = []) {
  const stateOf = ({ document: { id, status, endTime, packages } }: any) => ({
    id,
    status,
    endTime,
    budgets: packages.map((pkg: any) => [pkg.id, Number(pkg.budget.amount)]),
  });
  const { id, status, endTime, budgets } = belief;
  return compare(
    `PostgreSQL, ${belief.poNumber}`,
    [{ id, status, endTime, budgets: [...budgets] }],
    rows.map(stateOf),
  );
}

function onAdServer({ poNumber, id, status, endTime, budgets }: Belief, kevel: FakeKevel) {
  const { orderIds, lines } = kevel.probe.holdings(id) as Awaited<ReturnType<FakeKevel['probe']['holdings']>>;
  const byGoal = (a: any, b: any) => a.goal - b.goal;
  const told = [...budgets.values()].map((budget) => ({
    goal: (budget * 1000) / CPM,
    serving: status === 'active' || status === 'pending_start',
    endTime,
  }));
  const held = lines.map(({ goal, serving, endTime: end }) => ({ goal, serving, endTime: end }));
  return compare(
    `The ad server, ${poNumber}`,
    { orders: 1, lines: told.sort(byGoal) },
    { orders: orderIds.length, lines: held.sort(byGoal) },
  );
}

export interface Aftermath {
  databaseUrl: string;
  kevel: FakeKevel;
  beliefs: Belief[];
  tasks: Set<string>;
  /** The task ids that webhooks have named. */
  announced: Set<string>;
  adServer: AdServer;
  /** By package, as its buyer last read it. */
  spend: Map<string, number>;
  /** How many buys the scarce product has room for, of those that wanted it. */
  scarcePlaces: number;
}

/** The invariant, clause by clause, each with the faults found in it. */
export async function check({
  databaseUrl,
  kevel,
  beliefs,
  tasks,
  announced,
  adServer,
  spend,
  scarcePlaces,
}: Aftermath): Promise<Record<string, string[]>> {
  const rows = Map.groupBy(
    await query(databaseUrl, 'SELECT document FROM media_buys'),
    ({ document }) => document.terms.po_number as string,
  );
  const known = new Set(beliefs.map(({ id }) => id));
  const strays = kevel.account.all(
    'campaign',
    ({ Name, IsActive }) => IsActive && !known.has(/mb_\w+/.exec(Name)?.[0] ?? ''),
  );
  const scarce = [...rows.values()]
    .flat()
    .filter(({ document }) => document.packages[0].product.offer.product_id === 'scarce');
  const created = await query(
    databaseUrl,
    "SELECT details ->> 'mediaBuyId' AS id FROM audit_entries WHERE operation = 'media_buy.created' ORDER BY 1",
  );
  const { db, pool } = openDatabase(databaseUrl, createLogger('silent'));
  const { fault } = await verifyChain(db).finally(() => pool.end());
  return {
    'each buy is in PostgreSQL once, as told': beliefs.flatMap((belief) =>
      inDatabase(belief, rows.get(belief.poNumber)),
    ),
    'each buy is on the ad server once, as told': beliefs.flatMap((belief) => onAdServer(belief, kevel)),
    'each buyer owes what was served': [...spend].flatMap(([id, told]) =>
      Math.abs(told - adServer.spentBy(id)) < 0.01
        ? []
        : [`${id} served ${adServer.spentBy(id)}, and is said to owe ${told}`],
    ),
    'the scarce product is sold out, and not oversold':
      scarce.length === scarcePlaces ? [] : [`${scarce.length} buys for ${scarcePlaces} places`],
    'nothing else serves': strays.map(({ Name }) => `${Name} is active`),
    'no key, task or job is stuck': (await query(databaseUrl, STUCK)).map(({ what }) => what),
    'every webhook arrived': [...tasks].filter((id) => !announced.has(id)),
    'the audit chain verifies': fault ? [fault] : [],
    'each buy has one entry of its creation': isDeepStrictEqual(
      created.map(({ id }) => id),
      [...known].sort(),
    )
      ? []
      : [`${created.length} entries for ${known.size} buys`],
  };
}
