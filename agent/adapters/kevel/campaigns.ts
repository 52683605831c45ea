import { isDeepStrictEqual } from 'node:util';
import type { KevelProduct } from '../../../crds/adapters/kevel.ts';
import type { AdServer, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdBuy, BookedBuy } from '../../model/ad-server/records.ts';
import {
  isDryRunId,
  isMarked,
  labelOf,
  markedName,
  notOnAdServer,
  packagesAfterUpdate,
  unknownId,
} from '../markers.ts';
import { unsupported } from '../refusals.ts';
import { oldestFirst, toKevelId } from './api.ts';
import type { Entity, KevelApi, KevelId } from './api.ts';
import { DELETED, STOPPED } from './flights.ts';
import type { FlightPlan, Flights } from './flights.ts';
import { withImportedFlights } from './imported-flights.ts';
import { save } from './save.ts';

interface Campaign extends Entity {
  Name?: string;
}

interface Dependencies {
  api: KevelApi;
  flights: Flights;
  currency: string;
  advertiserIdOf(this: void, call: AdvertiserCall): Promise<KevelId>;
}

const flagsOf = (buy: AdBuy): Record<string, boolean> =>
  buy.canceled ? STOPPED : { IsActive: !buy.paused, IsArchived: false };

/** The campaign can pause, resume and cancel an imported package whose flight was not found. */
function leftToCampaign(buy: BookedBuy, previous: AdBuy): Set<string> {
  const unchanged = previous.packages.filter((before) => {
    const pkg = buy.packages.find(({ id }) => id === before.id);
    if (!pkg || buy.ids.packages[pkg.id]) return false;
    return (
      buy.canceled ||
      (before.paused === previous.paused && isDeepStrictEqual(pkg, { ...before, paused: buy.paused }))
    );
  });
  return new Set(unchanged.map(({ id }) => id));
}

/** A campaign for each buy. */
export function campaigns({
  api,
  flights,
  currency,
  advertiserIdOf,
}: Dependencies): Pick<AdServer<KevelProduct>, 'createBuy' | 'updateBuy' | 'abandonBuy' | 'stop'> {
  async function search(call: AdvertiserCall, buy: AdBuy): Promise<Campaign[]> {
    const found = await api.list<Campaign>(call, '/v1/campaign/search', { campaignName: `%${buy.id}%` });
    return oldestFirst(found.filter(({ Name }) => isMarked(Name, buy.id)));
  }

  async function read(call: AdvertiserCall, id: KevelId): Promise<Campaign | undefined> {
    return call.dryRun && isDryRunId(id) ? { Id: id } : api.get<Campaign>(call, 'campaign', id);
  }

  async function change(
    call: AdvertiserCall,
    buy: AdBuy,
    id: KevelId,
    fields: Record<string, boolean>,
  ): Promise<void> {
    const campaign = await read(call, id);
    if (!campaign) return;
    // Deprecated, and still required on a PUT.
    const StartDateISO = campaign.StartDateISO ?? buy.startTime;
    await save(api, call, '/v1/campaign', { ...campaign, StartDateISO }, fields);
  }

  async function removeDuplicates(call: AdvertiserCall, buy: AdBuy, kept: KevelId): Promise<void> {
    for (const { Id } of await search(call, buy)) {
      if (Id === kept) continue;
      await change(call, buy, Id, DELETED);
      call.audit('duplicate_removed', { mediaBuyId: buy.id, campaignId: String(Id) });
    }
  }

  async function create(call: AdvertiserCall, buy: AdBuy): Promise<Campaign> {
    const campaign = {
      AdvertiserId: await advertiserIdOf(call),
      Name: markedName(labelOf(buy), buy.id),
      IsActive: false,
    };
    return api.create<Campaign>(call, '/v1/campaign', campaign, buy.id);
  }

  return {
    async createBuy(call, buy) {
      if (buy.currency !== currency)
        throw unsupported(
          'pricing_option_id',
          `This Kevel account books in ${currency}, not ${buy.currency}.`,
        );
      const plans: FlightPlan[] = [];
      for (const pkg of buy.packages) plans.push(await flights.plan(call, pkg));
      const { Id } = (await search(call, buy))[0] ?? (await create(call, buy));
      const packages = await flights.apply(call, Id, plans);
      await removeDuplicates(call, buy, Id);
      await change(call, buy, Id, flagsOf(buy));
      return { orderId: String(Id), packages };
    },

    async updateBuy(call, wanted, previous) {
      const id = toKevelId(wanted.ids.orderId);
      if (!(await read(call, id))) {
        if (wanted.canceled) return wanted.ids;
        throw notOnAdServer('Kevel', 'campaign', id);
      }
      const buy = await withImportedFlights(api, call, wanted, previous);
      const plans: FlightPlan[] = [];
      const left = leftToCampaign(buy, previous);
      const withFlights = <Buy extends AdBuy<KevelProduct>>(whole: Buy): Buy => ({
        ...whole,
        packages: whole.packages.filter((pkg) => !left.has(pkg.id)),
      });
      for (const pkg of packagesAfterUpdate(withFlights(buy), withFlights(previous)))
        plans.push(
          await flights.plan(
            call,
            pkg,
            previous.packages.find((before) => before.id === pkg.id),
          ),
        );
      // The campaign stops every flight at once, so it is the first to stop and the last to start.
      const flags = flagsOf(buy);
      if (!flags.IsActive) await change(call, buy, id, { IsActive: false });
      const packages = await flights.apply(call, id, plans, buy.ids.packages);
      await removeDuplicates(call, buy, id);
      await change(call, buy, id, flags);
      return { ...buy.ids, packages };
    },

    async stop(call, wanted) {
      const id = toKevelId(wanted.ids.orderId);
      if (!(await read(call, id))) return;
      const whole = wanted.paused || wanted.canceled;
      if (whole) await change(call, wanted, id, { IsActive: false });
      const { ids } = await withImportedFlights(api, call, wanted);
      const listed = await flights.list(call, id);
      for (const pkg of wanted.packages.filter(({ paused, canceled }) => paused || canceled)) {
        const flightId = ids.packages[pkg.id] ?? listed.find(({ Name }) => isMarked(Name, pkg.id))?.Id;
        if (flightId !== undefined)
          await flights.change(call, flightId, pkg.canceled ? STOPPED : { IsActive: false });
        else if (!whole) throw unknownId(pkg);
      }
      if (wanted.canceled) await change(call, wanted, id, STOPPED);
    },

    async abandonBuy(call, buy) {
      for (const { Id } of await search(call, buy)) {
        await change(call, buy, Id, { IsActive: false });
        for (const flight of await flights.list(call, Id)) await flights.change(call, flight.Id, STOPPED);
        // Last, because a search may not find an archived campaign again.
        await change(call, buy, Id, STOPPED);
      }
    },
  };
}
