import { UNRECORDED_ID } from '../../adapters/markers.ts';
import type { Agent } from '../../agent.ts';
import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { approvedCreatives } from '../../store/creatives.ts';
import { withServedCreative } from '../booking/as-served.ts';
import { adServerOf } from '../buys/ad-buy.ts';
import { isServing } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { toAdCreative } from '../creatives/ad-creative.ts';
import { wrongFact } from './facts.ts';
import { found, Obstacle } from './finding.ts';
import type { Adoption, Found } from './finding.ts';

type Served = MarkedLine['creatives'][number];

/** The approved creatives of the buy's advertiser whose content is what the ad server serves. */
async function withSameContent(
  agent: Agent,
  buy: MediaBuy,
  pkg: Package,
  contentHash: string | undefined,
): Promise<Creative[]> {
  const same: Creative[] = [];
  if (contentHash)
    for await (const creative of approvedCreatives(agent.db, buy))
      if (toAdCreative(creative, pkg.formats).contentHash === contentHash) same.push(creative);
  return same;
}

/** Gives an adopted package the creatives that are beyond doubt. Any other is a finding of its own afterwards. */
export async function withKnownCreatives(
  agent: Agent,
  buy: MediaBuy,
  held: HeldOrder,
  line: MarkedLine,
  bare: Package,
): Promise<Package> {
  let pkg = bare;
  for (const served of line.creatives) {
    const [only, other] = await withSameContent(
      agent,
      buy,
      pkg,
      (await held.creative(served.id)).contentHash,
    );
    if (only && !other) pkg = await withServedCreative(await adServerOf(agent, buy), pkg, only, served);
  }
  return pkg;
}

const replacing = (was: MediaBuy, pkg: Package): Adoption => ({
  was,
  buy: { ...was, packages: was.packages.map((one) => (one.id === pkg.id ? pkg : one)) },
});

interface Place {
  buy: MediaBuy;
  pkg: Package;
  held: HeldOrder;
  line: MarkedLine;
}

const whereIs = ({ buy, pkg, held }: Place) => ({
  mediaBuyId: buy.id,
  packageId: pkg.id,
  orderId: held.order.orderId,
});

async function unknownCreative(agent: Agent, place: Place, served: Served): Promise<Found> {
  const { buy, pkg, held, line } = place;
  const { name, contentHash } = await held.creative(served.id);
  const summary = `Creative ${served.id}, "${name}", is on line ${line.lineId}, and the books do not have it there.`;
  return found(
    { ...whereIs(place), kind: 'unknown_creative', summary, serving: isServing(line) },
    {
      stop: { order: held.order, part: { lineId: line.lineId, creativeId: served.id } },
      async adopt(facts) {
        const same = await withSameContent(agent, buy, pkg, contentHash);
        if (same.length === 0)
          throw new Obstacle(
            'No approved creative in the library has this content. Once the buyer has synced it again, it can be adopted.',
          );
        const choices = same.map(({ id }) => id).join(', ');
        const chosen = same.length === 1 ? choices : facts.ask('creative', `Creative id: ${choices}`);
        if (chosen === undefined) return undefined;
        const creative = same.find(({ id }) => id === chosen);
        if (!creative) throw wrongFact('creative', `must be one of ${choices}`);
        return replacing(buy, await withServedCreative(await adServerOf(agent, buy), pkg, creative, served));
      },
    },
  );
}

function missingCreative(place: Place, id: string): Promise<Found> {
  const { buy, pkg, line } = place;
  const without = {
    ...pkg,
    assignments: pkg.assignments.filter(({ creativeId }) => creativeId !== id),
    placed: pkg.placed.filter((placed) => placed.id !== id),
  };
  const summary = `The books have creative ${id} on line ${line.lineId}, which does not serve it.`;
  return found(
    { ...whereIs(place), kind: 'missing_creative', summary, serving: false },
    { adopt: async () => replacing(buy, without) },
  );
}

/** Where the creatives on a known line are not those in the books. */
export async function creativeFindings(agent: Agent, place: Place): Promise<Found[]> {
  const { buy, pkg, line } = place;
  // An import left no ids to compare.
  if (pkg.placed.some(({ adServerId }) => adServerId === UNRECORDED_ID)) return [];
  const findings: Found[] = [];
  for (const served of line.creatives)
    if (!pkg.placed.some(({ adServerId }) => adServerId === served.id))
      findings.push(await unknownCreative(agent, place, served));
  // An adapter may hold creatives back from a paused line that has never started.
  if ((buy.paused || pkg.paused) && line.creatives.length === 0) return findings;
  for (const { id, adServerId, weight } of pkg.placed)
    if (weight !== 0 && !line.creatives.some((served) => served.id === adServerId))
      findings.push(await missingCreative(place, id));
  return findings;
}
