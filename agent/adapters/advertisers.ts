import type { AdvertiserCall } from '../model/ad-server/contract.ts';
import { AdapterError } from '../model/ad-server/errors.ts';
import { dryRunId, isMarked, markedName } from './markers.ts';
import { misconfigured } from './refusals.ts';

export interface AdvertiserDirectory {
  /** Advertisers whose name may hold the marker. */
  search(call: AdvertiserCall, marker: string): Promise<{ id: number; name: string }[]>;
  create(call: AdvertiserCall, name: string): Promise<unknown>;
}

/** Gives the advertiser's numeric id on the ad server: the configured one, or that of one made on first use. */
export function advertiserIds(
  vendor: string,
  directory: AdvertiserDirectory,
): (call: AdvertiserCall) => Promise<number | string> {
  const known = new Map<string, number>();
  return async (call) => {
    const { id, name, adServerId } = call.advertiser;
    if (adServerId !== undefined) {
      if (/^\d+$/.test(adServerId)) return Number(adServerId);
      throw misconfigured(`The adServerId of advertiser ${id} is not a ${vendor} id, which is a number.`);
    }
    // Several tenants can share an account, and a bare name could be someone else's advertiser.
    const marker = `${call.tenant.name}/${id}`;
    // The oldest, so that two replicas that both created one go on with the same.
    const oldest = async (): Promise<number | undefined> =>
      (await directory.search(call, marker))
        .filter((found) => isMarked(found.name, marker))
        .map((found) => found.id)
        .toSorted((a, b) => a - b)[0];
    let found = known.get(marker) ?? (await oldest());
    if (found === undefined) {
      await directory.create(call, markedName(name, marker));
      if (call.dryRun) return dryRunId(id);
      found = await oldest();
      if (found === undefined)
        throw new AdapterError('retry', `${vendor} does not list the new advertiser yet.`);
      call.audit('advertiser_created', { advertiserId: id, adServerId: String(found) });
    }
    known.set(marker, found);
    return found;
  };
}
