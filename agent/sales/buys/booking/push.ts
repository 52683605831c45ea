import { isAdapterError } from '../../../adapters/errors.ts';
import type { AdBuy, AdServerIds, BookedBuy, HandOff } from '../../../adapters/model.ts';
import type { AdServerOfBuy } from '../ad-buy.ts';
import { same } from '../difference.ts';

const hasCreatives = (buy: AdBuy | undefined): boolean =>
  buy?.packages.some(({ creatives }) => creatives.length > 0) ?? false;

/** Makes the ad server hold `wanted`. With no `held`, that is a new order. */
export async function push(
  adServer: AdServerOfBuy,
  held: AdBuy | undefined,
  wanted: BookedBuy,
): Promise<AdServerIds | HandOff> {
  const ids = held
    ? await adServer('updateBuy', (server, call) => server.updateBuy(call, wanted, held))
    : await adServer('createBuy', (server, call) => server.createBuy(call, wanted));
  if ('handOff' in ids) return ids;
  if (hasCreatives(held) || hasCreatives(wanted))
    await adServer('associateCreatives', (server, call) =>
      server.associateCreatives(call, { ...wanted, ids }),
    );
  return ids;
}

/** An earlier attempt may have wanted something else, so only a first one can be sure that there is nothing to do. */
export const needsPush = (held: BookedBuy | undefined, wanted: BookedBuy, attempt: number): boolean =>
  attempt > 1 || !same(held, wanted);

/**
 * Takes back whatever part of a failed change took effect. Resolves to the error when the ad server
 * refuses that too. A hand-off is dropped: nobody entered the change, so nobody need take it out.
 */
export async function takeBack(
  adServer: AdServerOfBuy,
  held: BookedBuy | undefined,
  attempted: AdBuy,
): Promise<Error | undefined> {
  try {
    const undoing: AdServerOfBuy = (operation, work) => adServer(operation, (server, call) => work(server, { ...call, undoing: true }));
    if (held) await push(undoing, attempted, held);
    else await adServer('abandonBuy', (server, call) => server.abandonBuy(call, attempted));
    return undefined;
  } catch (error) {
    if (isAdapterError(error) && error.kind === 'permanent') return error;
    throw error;
  }
}
