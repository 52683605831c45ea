import type { Agent } from '../../agent.ts';
import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { isServing, lineOf } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { describeLine, withLines } from './adopt-lines.ts';
import { creativeFindings } from './creatives.ts';
import type { Facts } from './facts.ts';
import { found, Obstacle } from './finding.ts';
import type { Adoption, Found } from './finding.ts';
import { soldPackage } from './sold-package.ts';

async function adoptLine(
  agent: Agent,
  was: MediaBuy,
  held: HeldOrder,
  line: MarkedLine,
  facts: Facts,
): Promise<Adoption | undefined> {
  if (isFinished(was)) throw new Obstacle(`The media buy is ${was.status}, and stays so.`);
  const advertiser = await findAdvertiser(agent, was.advertiserId);
  if (!advertiser) throw new Obstacle(`Advertiser ${was.advertiserId} no longer exists.`);
  const pkg = await soldPackage(agent, advertiser, line, facts);
  return pkg && { was, buy: await withLines(agent, was, held, [[line, pkg]]) };
}

async function lineFindings(
  agent: Agent,
  buy: MediaBuy,
  held: HeldOrder,
  line: MarkedLine,
): Promise<Found[]> {
  const { packageId, lineId } = line;
  const pkg = buy.packages.find(({ id }) => buy.adServer.packages[id] === lineId);
  const seen = { mediaBuyId: buy.id, packageId, orderId: held.order.orderId, serving: isServing(line) };
  const stop = { order: held.order, part: { lineId } };
  if (!pkg) {
    const summary = `Line ${describeLine(line)}, is not in the books.`;
    const unknown = { ...seen, kind: 'unknown_line' as const, summary };
    if (buy.packages.some(({ id }) => id === packageId) || lineOf(held, packageId) !== line)
      return [
        await found({ ...unknown, obstacle: 'Its package has another line.', unproven: true }, { stop }),
      ];
    const adopt = (facts: Facts): Promise<Adoption | undefined> => adoptLine(agent, buy, held, line, facts);
    return [await found(unknown, { stop, adopt, traced: { buyId: buy.id, packageId } })];
  }
  if (!isFinished(buy) && !pkg.cancellation) return creativeFindings(agent, { buy, pkg, held, line });
  if (!seen.serving) return [];
  const ended = pkg.cancellation ? 'its package is canceled' : `its media buy is ${buy.status}`;
  const summary = `Line ${describeLine(line)}, still serves, though ${ended}.`;
  const obstacle = 'What the buyer was told had finished stays finished.';
  return [await found({ ...seen, kind: 'still_serving', summary, obstacle }, { stop })];
}

/** Where the lines of a buy's own order, and their creatives, are not as the books have them. */
export async function knownOrder(agent: Agent, buy: MediaBuy, held: HeldOrder): Promise<Found[]> {
  const findings: Found[] = [];
  for (const line of held.lines)
    if (line.state !== 'stopped') findings.push(...(await lineFindings(agent, buy, held, line)));
  return findings;
}
