import type { AdBuy, AdServerIds, BookedBuy, HandOff } from '../../../adapters/model.ts';
import type { AdServerOfBuy } from '../ad-buy.ts';

const hasCreatives = (buy: AdBuy | undefined): boolean =>
  buy?.packages.some(({ creatives }) => creatives.length > 0) ?? false;

/**
 * Makes the ad server hold `wanted`. With no `held`, that is a new order. `unsure` says that an earlier
 * attempt may have left creatives there which neither of the two has.
 */
export async function push(
  adServer: AdServerOfBuy,
  held: AdBuy | undefined,
  wanted: BookedBuy,
  unsure: boolean,
): Promise<AdServerIds | HandOff> {
  const ids = held
    ? await adServer('updateBuy', (server, call) => server.updateBuy(call, wanted, held))
    : await adServer('createBuy', (server, call) => server.createBuy(call, wanted));
  if ('handOff' in ids) return ids;
  if (unsure || hasCreatives(held) || hasCreatives(wanted))
    await adServer('associateCreatives', (server, call) =>
      server.associateCreatives(call, { ...wanted, ids }),
    );
  return ids;
}
