import type { Money } from '../money.ts';
import type { AdapterCall, AdvertiserCall } from './contract.ts';

/** An order whose name ends in a media buy's id. It may be another tenant's: the agent judges that. */
export interface MarkedOrder {
  buyId: string;
  /** As `createBuy` returned it. */
  orderId: string;
  name: string;
  /** The ad server's id for the advertiser. */
  advertiserId: string;
  /** Stopped for good, as a cancel leaves it. */
  stopped: boolean;
  brandDomain?: string;
  poNumber?: string;
}

/** A line that carries a package's id. Leave out what the ad server cannot say. */
export interface MarkedLine {
  packageId: string;
  lineId: string;
  name: string;
  /** `live` is switched on. `draft` awaits approval there, and `idle` is not running for a reason that is not given. */
  state: 'live' | 'paused' | 'stopped' | 'draft' | 'idle';
  startTime?: string;
  endTime?: string;
  /** As in `AdPackage`. */
  rate?: Money;
  budget?: Money;
  goal?: number;
  pacing?: 'even' | 'asap' | 'front_loaded';
  /** It has targeting or a frequency cap that a buyer may have asked for. */
  targeted: boolean;
  /** Those that it serves, by what `uploadCreative` returned. A weight only when the rotation is uneven. */
  creatives: { id: string; weight?: number }[];
}

/** One line of an order, or one creative on that line. */
export interface OrderPart {
  lineId: string;
  creativeId?: string;
}

/** Reads the ad server by our markers alone, for when PostgreSQL has gone back in time. Only `stop` changes an order. */
export interface Reconciler {
  /** All that are not stopped, and any that are. */
  listOrders(call: AdapterCall): Promise<MarkedOrder[]>;
  /** Those whose buy id ends so, stopped or not. It runs before each booking, so it must be cheap. */
  findOrders(call: AdvertiserCall, idEnd: string): Promise<MarkedOrder[]>;
  readLines(call: AdapterCall, order: MarkedOrder): Promise<MarkedLine[]>;
  readAdvertiserName(call: AdapterCall, order: MarkedOrder): Promise<string>;
  /** The creatives of the order's advertiser. The name of one that we uploaded ends in its content hash. */
  readCreatives(call: AdapterCall, order: MarkedOrder): Promise<{ id: string; name: string }[]>;
  /** Stops the order, or a part of it, for good. It may be repeated. */
  stop(call: AdapterCall, order: MarkedOrder, part?: OrderPart): Promise<void>;
}
