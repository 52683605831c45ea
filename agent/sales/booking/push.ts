import { UNRECORDED_ID } from '../../adapters/markers.ts';
import type { AdBuy, AdServerIds, BookedBuy, HandOff } from '../../model/ad-server/records.ts';
import type { AdServerOfBuy } from '../buys/ad-buy.ts';
import { isRefusal } from './attempt.ts';
import { upload } from './place-creatives.ts';

const hasCreatives = (buy: AdBuy | undefined): boolean =>
  buy?.packages.some(({ creatives }) => creatives.length > 0) ?? false;

const hasUnrecorded = (buy: AdBuy): boolean =>
  buy.packages.some(({ creatives }) => creatives.some(({ adServerId }) => adServerId === UNRECORDED_ID));

/** An imported creative cannot be put back without its id, so a copy takes its place. */
async function withCopies(adServer: AdServerOfBuy, buy: BookedBuy): Promise<BookedBuy> {
  const copy = structuredClone(buy);
  for (const creative of copy.packages.flatMap(({ creatives }) => creatives))
    if (creative.adServerId === UNRECORDED_ID) Object.assign(creative, await upload({ adServer }, creative));
  return copy;
}

/** Marks the creatives that each package has had all along. */
function withUnchanged(buy: BookedBuy, earlier: AdBuy[]): BookedBuy {
  const had = ({ packages }: AdBuy, packageId: string, adServerId: string): boolean =>
    packages
      .find(({ id }) => id === packageId)
      ?.creatives.some((one) => one.adServerId === adServerId && one.weight !== 0) ?? false;
  const packages = buy.packages.map((pkg) => ({
    ...pkg,
    creatives: pkg.creatives.map((creative) =>
      earlier.every((state) => had(state, pkg.id, creative.adServerId))
        ? { ...creative, unchanged: true }
        : creative,
    ),
  }));
  return { ...buy, packages };
}

/**
 * Makes the ad server hold `wanted`. With no `held`, that is a new order. `unsure` is an earlier attempt, which
 * may have left creatives there that neither of the two has.
 */
export async function push(
  adServer: AdServerOfBuy,
  held: AdBuy | undefined,
  wanted: BookedBuy,
  unsure?: AdBuy,
): Promise<AdServerIds | HandOff> {
  const ids = held
    ? await adServer('updateBuy', (server, call) => server.updateBuy(call, wanted, held))
    : await adServer('createBuy', (server, call) => server.createBuy(call, wanted));
  if ('handOff' in ids) return ids;
  // Imported creatives stay as the ad server has them until a change concerns creatives.
  const imported = hasUnrecorded(wanted);
  if (unsure || (!imported && (hasCreatives(held) || hasCreatives(wanted)))) {
    const served = imported ? await withCopies(adServer, wanted) : wanted;
    const marked = held ? withUnchanged(served, [held, unsure ?? held]) : served;
    await adServer('associateCreatives', (server, call) =>
      server.associateCreatives(call, { ...marked, ids }),
    );
  }
  return ids;
}

/** Does the least that stops what `wanted` has paused or canceled. `overtaken` may have added lines that we have no id for. */
export function pushStop(
  adServer: AdServerOfBuy,
  held: BookedBuy,
  wanted: BookedBuy,
  overtaken: AdBuy[] = [],
): Promise<AdServerIds | HandOff> {
  const known = new Set(wanted.packages.map(({ id }) => id));
  const unrecorded =
    wanted.paused || wanted.canceled
      ? overtaken.flatMap(({ packages }) => packages.filter(({ id }) => !known.has(id)))
      : [];
  return adServer('updateBuy', async (server, call) => {
    if (!server.stop)
      return server.updateBuy(call, wanted, { ...held, packages: [...held.packages, ...unrecorded] });
    await server.stop(call, wanted);
    for (const pkg of unrecorded)
      await server.stop(call, { ...wanted, packages: [{ ...pkg, paused: true }] }).catch((error: unknown) => {
        // It never got as far as the ad server.
        if (!isRefusal(error)) throw error;
      });
    return wanted.ids;
  });
}
