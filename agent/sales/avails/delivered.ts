import type { Agent } from '../../agent.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Database } from '../../store/database.ts';
import { selectDeliveredUnits } from '../../store/delivery.ts';
import { wholeUntil } from '../books/lag.ts';
import { goalOf } from '../buys/goal.ts';
import { claimsOf, isGuaranteed } from './claims.ts';
import type { Claim, Run } from './claims.ts';
import { dateAt, lengthOf, monthAt, placeOf } from './days.ts';
import type { Days } from './days.ts';

const A_MINUTE = 1 / 1440;

const spread = (units: number, days: Days): Run[] =>
  units > 0 && lengthOf(days) > 0 ? [{ ...days, perDay: units / lengthOf(days) }] : [];

/**
 * A buy need not keep to its plan. Resolves to what gives one of these buys, as stored or as changed, its other outcome:
 * what it has delivered this month, and the rest of its goal over the rest of its flight. None, with no figures.
 */
export async function readDelivered(
  agent: Agent,
  db: Database,
  buys: MediaBuy[],
): Promise<(buy: MediaBuy) => Claim[][]> {
  const { timeZone } = agent.config;
  const now = new Date().toISOString();
  const month = monthAt(placeOf(now, timeZone));
  const begun = buys.filter(({ startTime }) => startTime < now).map(({ id }) => id);
  const delivered = await selectDeliveredUnits(db, begun, dateAt(month.from));
  return (buy) => {
    const figures = delivered.get(buy.id);
    if (!figures) return [];
    const known = placeOf(wholeUntil(agent, buy, figures.readAt).getTime(), timeZone);
    const claims = claimsOf(agent, buy).map((claim, index) => {
      const pkg = buy.packages[index]!;
      if (claim.flatRate || !isGuaranteed(pkg.product)) return claim;
      const { all = 0, recent = 0 } = figures.packages[pkg.id] ?? {};
      const past = { from: month.from, to: Math.max(Math.min(known, claim.to), month.from + A_MINUTE) };
      const rest = isFinished(buy) || pkg.cancellation || pkg.endTime <= now ? 0 : (goalOf(pkg) ?? 0) - all;
      const ahead = { from: Math.max(known, claim.from), to: claim.to };
      return { ...claim, runs: [...spread(recent, past), ...spread(rest, ahead)] };
    });
    return [claims];
  };
}
