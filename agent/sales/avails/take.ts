import type { Agent } from '../../agent.ts';
import { rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { compare } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { afterCommit } from '../../store/database.ts';
import type { Database, Transaction } from '../../store/database.ts';
import { takeTurn } from '../../store/lock.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { mayHaveServed, withTermsEntered } from '../books/terms.ts';
import type { Change } from '../buys/change.ts';
import { creditLimitOf, judgeCredit } from './credit.ts';
import type { Sale } from './deals.ts';
import { askingForMore, judgeInventory } from './inventory.ts';
import { lockNamesOf, refreshLimits } from './limits.ts';
import { forgetUnsold } from './unsold.ts';

const saleOf = (change: Change, was: MediaBuy, planned: MediaBuy): Sale => ({
  change,
  was,
  is: withTermsEntered(was, planned, change.at),
});

export const productIdsOf = (packages: Package[]): string[] =>
  packages.map(({ product }) => product.offer.product_id);

/** In one order, and before any other lock of the transaction, so that no two wait on each other. */
export async function lockAvails(agent: Agent, tx: Transaction, names: string[]): Promise<void> {
  for (const name of [...new Set(names)].sort()) await takeTurn(tx, `avails:${name}`);
  if (names.length > 0) afterCommit(tx, () => forgetUnsold(agent));
}

async function assertFits(
  agent: Agent,
  db: Database,
  sale: Sale,
  packages: Package[],
  creditLimit: Money | undefined,
): Promise<void> {
  const { refusals } = await judgeInventory(agent, db, sale, packages);
  const refusal = refusals[0] ?? (creditLimit && (await judgeCredit(agent, db, sale, creditLimit)));
  if (refusal) throw refusal;
}

/** What the rest of a budget buys at a new price turns on fresh figures, which are read in the change's turn. */
function withoutNewPrices(was: MediaBuy, planned: MediaBuy, now: string): MediaBuy {
  const packages = planned.packages.map((pkg, index) => {
    const before = was.packages[index];
    const waits = before && compare(rateOf(before), rateOf(pkg)) !== 0 && mayHaveServed(was, before, now);
    return waits ? before : pkg;
  });
  return { ...planned, packages };
}

/** A change as far as it can be judged before its turn. */
export const saleAsAsked = (change: Change, was: MediaBuy, planned: MediaBuy): Sale =>
  saleOf(change, was, withoutNewPrices(was, planned, change.at));

/**
 * Call it first in the transaction that queues a buyer's change. From the commit on, the queued change itself is what
 * holds the inventory and the credit. With no limit to judge, it makes no query.
 */
export async function takeAvails(
  agent: Agent,
  tx: Transaction,
  { change, was, planned }: { change: Change; was: MediaBuy; planned: MediaBuy },
): Promise<void> {
  const is = withoutNewPrices(was, planned, change.at);
  const packages = askingForMore(agent, { was, is });
  if (packages.length === 0) return;
  await refreshLimits(agent, tx, productIdsOf(packages), change.blank !== undefined);
  const creditLimit = creditLimitOf(change.advertiser, was.currency);
  const names = packages.flatMap(({ product }) => lockNamesOf(agent, product));
  if (creditLimit) names.push(`credit:${was.advertiserId}`);
  if (names.length === 0) return;
  await lockAvails(agent, tx, names);
  await assertFits(agent, tx, saleOf(change, was, is), packages, creditLimit);
}

/**
 * Judges a change again in its turn, before the ad server is called. It needs no lock: each change was committed
 * before it looks, so of any two, at least one sees the other. Not for use inside a transaction.
 */
export async function assertAvailable(
  agent: Agent,
  change: Change,
  was: MediaBuy,
  planned: MediaBuy,
): Promise<void> {
  const packages = change.by === 'buyer' ? askingForMore(agent, { was, is: planned }) : [];
  if (packages.length === 0) return;
  await refreshLimits(agent, agent.db, productIdsOf(packages), change.at === change.askedAt);
  const advertiser = (await findAdvertiser(agent, was.advertiserId)) ?? change.advertiser;
  const creditLimit = creditLimitOf(advertiser, was.currency);
  if (creditLimit || packages.some(({ product }) => lockNamesOf(agent, product).length > 0))
    await assertFits(agent, agent.db, saleOf(change, was, planned), packages, creditLimit);
}
