import { isDeepStrictEqual } from 'node:util';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { isDryRunId, isMarked, markedName, notOnAdServer } from '../markers.ts';
import { unsupported } from '../refusals.ts';
import { oldestFirst } from './api.ts';
import type { KevelApi, KevelId } from './api.ts';
import type { Atlas, Place } from './places.ts';
import { save } from './save.ts';
import { setPlaces, setSiteZones, siteZonesOf } from './targeting.ts';
import type { Flight, SiteZone } from './targeting.ts';
import { frequencyCapOf, termsOf } from './terms.ts';
import type { KevelPackage } from './terms.ts';

export const STOPPED = { IsActive: false, IsArchived: true };
export const DELETED = { IsActive: false, IsDeleted: true };

/** What to write for one package. Targeting that is left out stays as Kevel has it. */
export interface FlightPlan {
  pkg: KevelPackage;
  fields: Record<string, unknown>;
  places?: Place[];
  siteZones?: SiteZone[];
}

const geoOf = ({ targeting }: KevelPackage): object =>
  Object.fromEntries(Object.entries(targeting).filter(([field, value]) => field.startsWith('geo_') && value));

/** A flight for each package. A flight with no ad cannot serve, so `IsActive` says only whether it is paused. */
export class Flights {
  private readonly api: KevelApi;
  private readonly atlas: Atlas;
  private readonly priorityId: string;

  constructor(api: KevelApi, atlas: Atlas, priorityId: string) {
    this.api = api;
    this.atlas = atlas;
    this.priorityId = priorityId;
  }

  /** Writes nothing, and throws what Kevel could not honour. `before` is the package as it was, if it is booked. */
  async plan(call: AdapterCall, pkg: KevelPackage, before?: KevelPackage): Promise<FlightPlan> {
    if (pkg.canceled) return { pkg, fields: STOPPED };
    // Targeting is written only when it changes: an imported flight may have some that we were never told of.
    const capped = pkg.targeting.frequency_cap ?? before?.targeting.frequency_cap;
    const moved = !before || !isDeepStrictEqual(geoOf(pkg), geoOf(before));
    return {
      pkg,
      fields: {
        ...termsOf(pkg),
        ...(capped && frequencyCapOf(pkg)),
        IsActive: !pkg.paused,
        IsArchived: false,
      },
      places: moved ? await this.atlas.placesOf(call, pkg.targeting) : undefined,
      siteZones: before ? undefined : await siteZonesOf(this.api, call, pkg.settings),
    };
  }

  list(call: AdapterCall, campaignId: KevelId): Promise<Flight[]> {
    return this.api.list<Flight>(call, `/v1/campaign/${campaignId}/flight`);
  }

  /** Returns the flights' ids by package. */
  async apply(
    call: AdapterCall,
    campaignId: KevelId,
    plans: FlightPlan[],
    known: Record<string, string> = {},
  ): Promise<Record<string, string>> {
    const ids = { ...known };
    let listed = oldestFirst(await this.list(call, campaignId));
    let created = false;
    for (const plan of plans) {
      const id = ids[plan.pkg.id] ?? listed.find(({ Name }) => isMarked(Name, plan.pkg.id))?.Id;
      if (id === undefined && plan.pkg.canceled) continue;
      const flight =
        id === undefined ? await this.create(call, campaignId, plan) : await this.update(call, id, plan);
      created ||= id === undefined;
      ids[plan.pkg.id] = String(flight?.Id ?? id);
      if (flight) await this.target(call, flight, plan);
    }
    // A create that timed out earlier may have landed since the list was read.
    if (created) listed = await this.list(call, campaignId);
    for (const { Id, Name } of listed)
      if (Object.entries(ids).some(([packageId, id]) => isMarked(Name, packageId) && id !== String(Id)))
        await this.change(call, Id, DELETED);
    return ids;
  }

  /** Returns nothing when the flight is gone. */
  async change(call: AdapterCall, id: KevelId, fields: Record<string, unknown>): Promise<Flight | undefined> {
    const made = call.dryRun && isDryRunId(id) ? { Id: id, Name: '' } : undefined;
    const current = made ?? (await this.api.get<Flight>(call, 'flight', id));
    if (!current) return undefined;
    const { GeoTargeting, SiteZoneTargeting }: Flight = current;
    return {
      ...(await save(this.api, call, '/v1/flight', current, fields)),
      GeoTargeting,
      SiteZoneTargeting,
    };
  }

  private create(call: AdapterCall, campaignId: KevelId, { pkg, fields }: FlightPlan): Promise<Flight> {
    const { priorityId = this.priorityId, keywords, customTargeting } = pkg.settings;
    const flight = {
      Name: markedName(pkg.productName, pkg.id, 300),
      CampaignId: campaignId,
      PriorityId: Number(priorityId),
      Keywords: keywords,
      CustomTargeting: customTargeting,
      TimeZone: call.tenant.timeZone,
      ...fields,
    };
    return this.api.create<Flight>(call, '/v1/flight', flight, pkg.id);
  }

  private async update(
    call: AdapterCall,
    id: KevelId,
    { pkg, fields }: FlightPlan,
  ): Promise<Flight | undefined> {
    const flight = await this.change(call, id, fields);
    if (!flight && !pkg.canceled) throw notOnAdServer('Kevel', 'flight', id);
    return flight;
  }

  private async target(
    call: AdapterCall,
    flight: Flight,
    { fields, places, siteZones }: FlightPlan,
  ): Promise<void> {
    if (fields.IsFreqCap && flight.FreqCap !== fields.FreqCap)
      throw unsupported(
        'targeting_overlay.frequency_cap',
        'Frequency caps are not enabled on this Kevel account.',
      );
    if (siteZones) await setSiteZones(this.api, call, flight, siteZones);
    if (places) await setPlaces(this.api, call, flight, places);
  }
}
