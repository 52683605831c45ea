import type { Adapter } from '../../model/ad-server/contract.ts';
import type { AdCreative, AdServerIds, HandOff } from '../../model/ad-server/records.ts';

/** What the ad server holds for one package. */
export interface HeldLine {
  /** As in `AdServerIds.packages`. */
  id: string;
  /** Whether it would serve within its dates: nothing above it is stopped, and it has a creative. */
  serving: boolean;
  /** Impressions to deliver. */
  goal?: number;
  /** RFC 3339, exclusive. */
  endTime: string;
  /** As `uploadCreative` returns them. */
  creativeIds: string[];
}

/**
 * `before`: a failure worth retrying, and the request is not applied. `after`: it is applied and the answer is lost.
 * `refuse`: a failure for good.
 */
export type RequestFailure = 'before' | 'after' | 'refuse';

/** Looks at a stand-in for the ad server, and acts on it, behind the adapter's back. Each optional part adds cases. */
export interface AdServerProbe {
  /** Orders and lines that hold this buy's id, without those that were removed as duplicates. */
  holdings(buyId: string): { orderIds: string[]; lines: HeldLine[] };
  line(id: string): HeldLine;
  /** How many requests so far were meant to change something. Asking for a report is not one. */
  writes(): number;
  /** Records impressions at the line's price, at midday on a day in the tenant's zone. */
  deliver?(lineId: string, day: string, impressions: number): void;
  /** As a person would, on the ad server. */
  pause?(lineId: string): void;
  /** Removes every trace of our ids from a buy, as if another system had booked it. */
  disown?(buyId: string): void;
  /** Fails the request that follows `skip` others. Returns a function that disarms it, and says whether it fired. */
  failRequest?(skip: number, failure: RequestFailure): () => boolean;
}

export interface ContractHarness {
  adapter: Adapter;
  /** As in an AdapterConfig. */
  connection: unknown;
  /** By `name/key`. */
  secrets?: Record<string, string>;
  /** As in a product's `adServer`. */
  productSettings: unknown;
  /** The advertiser's id on the ad server, if the adapter needs one. */
  adServerId?: string;
  /** Default: USD. */
  currency?: string;
  /** Default: America/New_York. */
  timeZone?: string;
  /** Laid over the sample creative, a 300x250 image. */
  creative?: Partial<AdCreative>;
  /** Left out only for an adapter with no ad server behind it. */
  probe?: AdServerProbe;
  /** For an adapter that hands work to people: does the work, and returns any ids asked for. */
  person?(this: void, handOff: HandOff['handOff']): AdServerIds | undefined;
}

export interface ContractCase {
  name: string;
  /** Rejects when the adapter breaks the contract. */
  run(this: void): Promise<void>;
}
