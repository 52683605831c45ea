import type { DeliveryRow } from './ad-server/records.ts';
import type { Money } from './money.ts';

/** What held for a package from one instant until the next terms. */
export interface Terms {
  since: string;
  rate: Money;
  budget: Money;
  /** In units. Nothing for a flat rate. */
  goal?: number;
  startTime: string;
  endTime: string;
  /** `waiting` is for a creative. */
  state: 'serving' | 'waiting' | 'stopped';
  /** At a change of price: the units of that day which came before it. */
  unitsThatDay?: number;
}

/** What had been delivered and charged when a package's goal was last worked out. */
export interface Basis {
  units: number;
  spend: Money;
  /** The price that it was worked out for. An earlier release changes the price and leaves this behind. */
  rate: Money;
  /** How many of the units came on the day itself. */
  unitsThatDay: number;
  /** How many of them no report had shown. */
  unreported?: number;
}

/** How the books priced one day of a package. Amounts are in the buy's currency. */
export interface Posting {
  units: number;
  /** The units at the terms then in force. */
  worth: string;
  /** As much of that as the budget had room for. */
  charged: string;
  /** What staff have taken off. */
  credited?: string;
  /** No stated spend went into it. */
  fromUnits?: true;
  /** When the figures were true. */
  at: string;
}

/** A day in the books. Its `spend` is what the buyer owes for it. */
export interface LedgerRow extends DeliveryRow {
  posting?: Posting;
}

/** A fall in what a buyer owes. */
export interface BookEntry {
  kind: 'restatement' | 'adjustment';
  packageId: string;
  day?: string;
  amount: Money;
  actor: string;
  reason?: string;
  at: string;
}
