import type { Agent } from '../../agent.ts';
import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { formatMoney } from '../../model/money.ts';
import { tiedToLines } from '../booking/as-served.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { withKnownCreatives } from './creatives.ts';
import { Obstacle } from './finding.ts';

export function describeLine({ lineId, name, state, budget, goal, startTime, endTime }: MarkedLine): string {
  const size = budget ? formatMoney(budget) : goal && `a goal of ${goal}`;
  const flight =
    startTime &&
    endTime &&
    `${[startTime, endTime].map((at) => at.slice(0, 16).replace('T', ' ')).join(' to ')} UTC`;
  return [`${lineId}, "${name}"`, size, flight, state === 'live' ? '' : state].filter(Boolean).join(', ');
}

/** The buy with packages that were rebuilt from its order's lines. Its flight grows to hold them. */
export async function withLines(
  agent: Agent,
  buy: MediaBuy,
  held: HeldOrder,
  sold: [MarkedLine, Package][],
): Promise<MediaBuy> {
  const grown = { ...buy, packages: [...buy.packages] };
  for (const [line, pkg] of sold) {
    if (pkg.budget.currency !== buy.currency)
      throw new Obstacle(`${line.name} is in ${pkg.budget.currency}, and the buy in ${buy.currency}.`);
    grown.packages.push(await withKnownCreatives(agent, buy, held, line, pkg));
    if (pkg.startTime < grown.startTime) grown.startTime = pkg.startTime;
    if (pkg.endTime > grown.endTime) grown.endTime = pkg.endTime;
  }
  return tiedToLines(
    grown,
    held,
    sold.map(([, { id }]) => id),
  );
}
