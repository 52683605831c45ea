import type { Agent } from '../../agent.ts';
import { followClock } from '../../model/buy-status.ts';
import { rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { compare } from '../../model/money.ts';
import type { Business, OpenRequest } from '../../store/avails.ts';
import { mayHaveServed, withTermsEntered } from '../books/terms.ts';
import { isSimulated } from '../buys/ad-buy.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import { goalOf } from '../buys/goal.ts';

/** A buy, with the requests that are open on it. */
export interface Deal {
  /** As stored, or the blank of one that is only asked for. */
  buy: MediaBuy;
  /** In the order in which they were asked. */
  changes: Change[];
}

/** A change to a buy that is to be judged. */
export interface Sale {
  was: MediaBuy;
  is: MediaBuy;
  /** Nothing once it is stored. */
  change?: Change;
}

/** First come, first served. A later request that waits for approval is judged again before it can book. */
const isBehind = ({ change, waiting }: OpenRequest<Change>, own?: Change): boolean =>
  own !== undefined && waiting && change.askedAt > own.askedAt;

/** The real ones. `own` is the change that is being judged, and is left out. */
export function dealsIn(agent: Agent, { buys, requests }: Business<Change>, own?: Change): Deal[] {
  const deals = new Map(buys.map((buy) => [buy.id, { buy, changes: [] as Change[] }]));
  const open = requests
    .filter((request) => request.change.taskId !== own?.taskId && !isBehind(request, own))
    .map(({ change }) => change)
    .sort((a, b) => a.askedAt.localeCompare(b.askedAt));
  for (const change of open) {
    if (change.blank) deals.set(change.buyId, { buy: change.blank, changes: [] });
    deals.get(change.buyId)?.changes.push(change);
  }
  return [...deals.values()].filter(({ buy }) => !isSimulated(agent, buy));
}

/** What was delivered before a higher bid is not known until the change's turn, so all of it is taken to have been. */
function atItsMost(was: MediaBuy, pkg: Package, at: string): Package {
  const before = was.packages.find(({ id }) => id === pkg.id);
  if (!before || compare(rateOf(pkg), rateOf(before)) <= 0 || !mayHaveServed(was, before, at)) return pkg;
  const basis = { units: goalOf(before) ?? 0, spend: before.budget, rate: rateOf(pkg), unitsThatDay: 0 };
  return { ...pkg, basis };
}

/** A change that no longer applies will fail in its turn, and so takes nothing. */
function applied(buy: MediaBuy, { edit, by, at, blank }: Change): MediaBuy {
  try {
    const was = blank ? buy : followClock(buy, at).buy;
    const is = applyEdit(was, edit, by, at);
    return withTermsEntered(was, { ...is, packages: is.packages.map((pkg) => atItsMost(was, pkg, at)) }, at);
  } catch (error) {
    if (error instanceof AdcpError) return buy;
    throw error;
  }
}

/** What the buy may come to: no change, any one, or all. It holds the most that any of these takes. */
export function outcomesOf({ buy, changes }: Deal): MediaBuy[] {
  const all = changes.length > 1 ? [changes.reduce(applied, buy)] : [];
  return [buy, ...changes.map((change) => applied(buy, change)), ...all];
}

/** The same for the buy that is being judged, given that its change is made. */
export function outcomesWith({ is, change }: Sale, deals: Deal[]): MediaBuy[] {
  const own = deals.find(({ buy }) => buy.id === is.id);
  if (!change || !own?.changes.length) return [is];
  // A raise that this change takes back is not counted beside it.
  const all = [...own.changes, change].reduce(applied, own.buy);
  // The goals of `is` were worked out from delivery.
  const packages = all.packages.map((pkg) => ({
    ...pkg,
    basis: is.packages.find(({ id }) => id === pkg.id)?.basis,
  }));
  return [is, withTermsEntered(own.buy, { ...all, packages }, change.at)];
}
