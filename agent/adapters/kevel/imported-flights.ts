import type { AdapterCall } from '../../model/ad-server/contract.ts';
import type { AdBuy, BookedBuy } from '../../model/ad-server/records.ts';
import { isMarked } from '../markers.ts';
import { oldestFirst } from './api.ts';
import type { KevelApi } from './api.ts';
import type { Flight } from './targeting.ts';

/**
 * An imported buy lacks its flights' ids. The Prebid Sales Agent names each flight after its product, and makes
 * them in the packages' order. A package whose flight is in doubt is left without one.
 * `held` is the buy before a change, whose packages alone can have been imported.
 */
export async function withImportedFlights<Settings>(
  api: KevelApi,
  call: AdapterCall,
  buy: BookedBuy<Settings>,
  held: AdBuy = buy,
): Promise<BookedBuy<Settings>> {
  const ids = { ...buy.ids.packages };
  const lacking = buy.packages.filter(({ id }) => !ids[id] && held.packages.some((pkg) => pkg.id === id));
  if (lacking.length === 0) return buy;
  const unclaimed = oldestFirst(
    await api.list<Flight>(call, `/v1/campaign/${buy.ids.orderId}/flight`),
  ).filter(
    ({ Id, Name }) =>
      !Object.values(ids).includes(String(Id)) &&
      ![...buy.packages, ...held.packages].some(({ id }) => isMarked(Name, id)),
  );
  const isOnlyPair = lacking.length === 1 && unclaimed.length === 1;
  for (const [productName, packages] of Map.groupBy(lacking, (pkg) => pkg.productName)) {
    const flights = unclaimed.filter(({ Name }) => isOnlyPair || Name === productName);
    if (flights.length !== packages.length) continue;
    for (const [index, { id }] of packages.entries()) ids[id] = String(flights[index]?.Id);
  }
  return { ...buy, ids: { ...buy.ids, packages: ids } };
}
