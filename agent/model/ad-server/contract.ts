import type { z } from 'zod';
import type { SecretRef } from '../../../crds/fields.ts';
import type { Channel, FormatKind, FormatSpec, PricingModel } from '../../../crds/tenant/product.ts';
import type { Reconciler } from './reconciler.ts';
import type {
  AdBuy,
  AdCreative,
  AdServerIds,
  BookedBuy,
  DayRange,
  DeliveryRow,
  HandOff,
  InventoryItem,
  MetroSystem,
  PackageObservation,
  PackageSnapshot,
  PostalSystem,
  ProductSuggestion,
  Targeting,
} from './records.ts';

/** What an adapter can do. This drives get_adcp_capabilities, and whatever is not here is refused. */
export interface AdapterCapabilities {
  defaultChannels: Channel[];
  deliveryMeasurement: { provider: string; notes?: string };
  pricingModels: PricingModel[];
  formatKinds: FormatKind[];
  /** What people call a piece of inventory there, such as "Ad unit". */
  inventoryLabel: string;
  inventorySync: boolean;
  inventoryProfiles: boolean;
  /** Key-values in product settings. */
  customTargeting: boolean;
  dynamicProducts: boolean;
  /** Scheduled delivery reports can be sent to buyers. */
  webhooks: boolean;
  /** Reports are cheap and current, so they are not cached. */
  realTimeReporting: boolean;
  /** The books price its delivery from the counts alone. Otherwise its `spend` is believed, until the terms change. */
  reportsUnits?: boolean;
  /** `readStatus` says `paused` only when someone paused, even of a package that has no creative or has ended. */
  exactPauses?: boolean;
  /** People enter delivery in the console, and `readDelivery` is never called. */
  deliveryEnteredByHand?: boolean;
  targeting: {
    countries: boolean;
    regions: boolean;
    metros: MetroSystem[];
    postalAreas: PostalSystem[];
    /** Further overlay fields that are honoured, such as `frequency_cap` or `device_type`. */
    other: string[];
  };
  /** Further AdCP package fields that are honoured, such as `optimization_goals`. They arrive in `terms`. */
  packageTerms?: string[];
}

export type AdapterLog = Record<
  'debug' | 'info' | 'warn' | 'error',
  (fields: object, message: string) => void
>;

/** What every call gets. */
export interface AdapterCall {
  tenant: { name: string; displayName: string; timeZone: string };
  log: AdapterLog;
  /** Adds an entry to the audit trail. */
  audit(operation: string, details: Record<string, unknown>): void;
  /** Write nothing to the ad server, and log each intended write instead. */
  dryRun: boolean;
  /** Aborted when the call has taken too long or another replica has taken over. */
  signal: AbortSignal;
  /** Downloads a buyer's URL through the outbound guard. Never fetch one yourself. */
  download(url: string): Promise<{ bytes: Uint8Array; contentType: string }>;
}

export interface AdvertiserCall extends AdapterCall {
  advertiser: { id: string; name: string; adServerId?: string };
  /** Set when a person has finished the hand-off that this call asked for. */
  handedBack?: { ids?: AdServerIds };
  /** Set while a failed change is taken back: `previous` is what was attempted, and may never have arrived. */
  undoing?: boolean;
}

/**
 * One ad server. Any write may be repeated, by any replica, after any part of it took effect:
 * each looks at what is there, and then makes it match. Failures are `AdapterError`s.
 */
export interface AdServer<ProductSettings = unknown> {
  /** Looks for our ids before creating, and removes a duplicate that a timeout left. Nothing serves yet. */
  createBuy(call: AdvertiserCall, buy: AdBuy<ProductSettings>): Promise<AdServerIds | HandOff>;
  /**
   * Makes the ad server match `buy`: pause, cancel, budgets, dates, targeting and added packages.
   * A package that only `previous` has is stopped, which is how a failed change is undone.
   */
  updateBuy(
    call: AdvertiserCall,
    buy: BookedBuy<ProductSettings>,
    previous: AdBuy<ProductSettings>,
  ): Promise<AdServerIds | HandOff>;
  /** Finds by our id whatever a failed `createBuy` left, and stops it for good. */
  abandonBuy(call: AdvertiserCall, buy: AdBuy<ProductSettings>): Promise<void>;
  /** Returns the ad server's id. The same content gives the same id. */
  uploadCreative(call: AdvertiserCall, creative: AdCreative): Promise<string>;
  /**
   * Makes each package serve exactly its `creatives`, and starts those that are neither paused nor canceled.
   * Follows `createBuy` and `updateBuy` whenever the buy has, or had, a creative, unless the change only stops ads.
   */
  associateCreatives(call: AdvertiserCall, buy: BookedBuy<ProductSettings>): Promise<void>;
  readStatus(call: AdvertiserCall, buy: BookedBuy<ProductSettings>): Promise<PackageObservation[]>;
  readDelivery(
    call: AdvertiserCall,
    buy: BookedBuy<ProductSettings>,
    range: DayRange,
  ): Promise<DeliveryRow[]>;
  takePerformanceIndex(
    call: AdvertiserCall,
    buy: BookedBuy<ProductSettings>,
    feedback: { packageId?: string; index: number },
  ): Promise<'accepted' | 'unsupported'>;

  /**
   * Stops each package that is paused or canceled, and changes nothing else. One with no id is sought by its marker, and
   * the call fails permanently if it is not found.
   * Without this, a stop is an `updateBuy`.
   */
  stop?(call: AdvertiserCall, buy: BookedBuy<ProductSettings>): Promise<void>;
  /** Yields pages, so that a large network is never in memory at once. */
  discoverInventory?(call: AdapterCall): AsyncIterable<InventoryItem[]>;
  /** The inventory that a product's settings name, to be checked against what was discovered. */
  inventoryOf?(settings: ProductSettings): Pick<InventoryItem, 'kind' | 'id'>[];
  suggestProduct?(item: InventoryItem): ProductSuggestion | undefined;
  forecast?(
    call: AdapterCall,
    query: { settings: ProductSettings; targeting: Targeting; range: DayRange },
  ): Promise<{ availableImpressions: number }>;
  readSnapshots?(call: AdvertiserCall, buy: BookedBuy<ProductSettings>): Promise<PackageSnapshot[]>;
  listFormats?(call: AdapterCall): Promise<FormatSpec[]>;
  /** Turns a creative into a form that the ad server takes, before it is uploaded. */
  convertCreative?(call: AdvertiserCall, creative: AdCreative): Promise<AdCreative>;
  /** Adds and removes an audience's members, or deletes it. `id` is the one that `audience_include` names. */
  syncAudience?(
    call: AdvertiserCall,
    audience: {
      id: string;
      accountId: string;
      name?: string;
      add: object[];
      remove: object[];
      deleted: boolean;
    },
  ): Promise<void>;
  /** Conversion events as AdCP carries them. One may come twice: its `event_id` and `event_type` say so. */
  logEvents?(
    call: AdvertiserCall,
    source: { id: string; accountId: string },
    events: object[],
  ): Promise<void>;
  /** Throws when the ad server cannot be reached or refuses the credentials. */
  checkConnection?(call: AdapterCall): Promise<void>;
  /** Without it, nothing that was booked after a backup can be found once that backup is restored. */
  reconciler?: Reconciler;
}

export interface Adapter<Connection = unknown, ProductSettings = unknown> {
  name: string;
  capabilities: AdapterCapabilities;
  connectionSchema: z.ZodType<Connection>;
  productSchema: z.ZodType<ProductSettings>;
  /** Makes no request. Throws when the settings cannot work. `secret` reads any field named `...SecretRef`. */
  connect(
    connection: Connection,
    environment: { secret(this: void, ref: SecretRef): string },
  ): AdServer<ProductSettings>;
}

export function defineAdapter<Connection, ProductSettings>(
  adapter: Adapter<Connection, ProductSettings>,
): Adapter<Connection, ProductSettings> {
  return adapter;
}
