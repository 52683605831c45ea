import type { KevelProduct } from '../../../crds/adapters/kevel.ts';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { misconfigured } from '../refusals.ts';
import type { Entity, KevelApi } from './api.ts';
import type { Place } from './places.ts';

export interface SiteZone {
  SiteId?: number | null;
  ZoneId?: number | null;
  IsExclude?: boolean | null;
}

export interface Flight extends Entity {
  Name: string;
  GeoTargeting?: (Place & { LocationId: number })[] | null;
  SiteZoneTargeting?: (SiteZone & { Id: number })[] | null;
}

export async function siteZonesOf(
  api: KevelApi,
  call: AdapterCall,
  settings: KevelProduct,
): Promise<SiteZone[]> {
  const rows: SiteZone[] = [...new Set(settings.siteIds)].map((id) => ({
    SiteId: Number(id),
    IsExclude: false,
  }));
  for (const id of new Set(settings.zoneIds)) {
    const zone = await api.get<Entity & SiteZone>(call, 'zone', id);
    if (!zone) throw misconfigured(`The product names zone ${id}, which Kevel does not have.`);
    rows.push({ SiteId: zone.SiteId || null, ZoneId: Number(id), IsExclude: false });
  }
  return rows;
}

interface RowSet<Row> {
  path: string;
  held: { id: number; row: Row }[];
  wanted: Row[];
  keyOf(this: void, row: Row): string;
}

/** Adds before it removes, and lifts exclusions last, so that a live flight never serves where neither version would. */
async function makeRowsMatch<Row extends { IsExclude?: boolean | null }>(
  api: KevelApi,
  call: AdapterCall,
  { path, held, wanted, keyOf }: RowSet<Row>,
): Promise<void> {
  const missing = new Map(wanted.map((row) => [keyOf(row), row]));
  const stale = held.filter(({ row }) => !missing.delete(keyOf(row)));
  for (const row of missing.values()) await api.create(call, path, row);
  const exclusionsLast = stale.toSorted((a, b) => Number(!!a.row.IsExclude) - Number(!!b.row.IsExclude));
  for (const { id } of exclusionsLast) await api.remove(call, `${path}/${id}`);
}

export function setPlaces(api: KevelApi, call: AdapterCall, flight: Flight, wanted: Place[]): Promise<void> {
  return makeRowsMatch<Place>(api, call, {
    path: `/v1/flight/${flight.Id}/geotargeting`,
    held: (flight.GeoTargeting ?? []).map((row) => ({ id: row.LocationId, row })),
    wanted,
    keyOf: (row) => [row.CountryCode, row.Region || '', row.MetroCode || '', !!row.IsExclude].join(),
  });
}

export function setSiteZones(
  api: KevelApi,
  call: AdapterCall,
  flight: Flight,
  wanted: SiteZone[],
): Promise<void> {
  return makeRowsMatch<SiteZone>(api, call, {
    path: `/v1/flight/${flight.Id}/sitezonetargeting`,
    held: (flight.SiteZoneTargeting ?? []).map((row) => ({ id: row.Id, row })),
    wanted,
    keyOf: (row) => [row.SiteId || '', row.ZoneId || '', !!row.IsExclude].join(),
  });
}
