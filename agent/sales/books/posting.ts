import type { DeliveryRow } from '../../model/ad-server/records.ts';
import type { LedgerRow, Posting } from '../../model/books.ts';
import { rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { addDays, startOfDay } from '../../model/calendar.ts';
import { fromMicros, larger, money, smaller, subtract, sum, toMicros, unitsFor } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { isFlatRate, perThousand } from '../buys/goal.ts';
import { accruedDuring, billedUnits, costOfDay, inProportion, pricesDuring } from './price.ts';
import type { Span } from './price.ts';
import { repricedSince, termsOf } from './terms.ts';

/** What a report's `spend` counts for: all, nothing, or all until the package's terms change. */
export type Pricing = 'stated' | 'units' | 'believed';

export interface Book {
  buy: MediaBuy;
  pricing: Pricing;
  timeZone: string;
}

export type PostedRow = LedgerRow & { posting: Posting };

const micros = (amount = '0'): bigint => toMicros({ amount, currency: '' });
const decimal = (value: bigint): string => fromMicros(value, '').amount;
const least = (...values: bigint[]): bigint => values.reduce((a, b) => (a < b ? a : b));
const notNegative = (value: bigint): bigint => (value < 0n ? 0n : value);

export const owedOn = ({ charged, credited }: Posting, currency: string): Money =>
  fromMicros(notNegative(micros(charged) - micros(credited)), currency);

/** A person may enter a spend and leave out what it paid for. */
export function unitsIn(pkg: Package, row: DeliveryRow): number {
  return billedUnits(pkg, row) ?? unitsFor(row.spend, rateOf(pkg), perThousand(pkg) ? 1000 : 1);
}

function spanOf(day: string, timeZone: string): Span {
  const [from, to] = [day, addDays(day, 1)].map((one) => startOfDay(one, timeZone).toISOString());
  return { from: from!, to: to! };
}

/** Only what has changed since the last posting is priced, so the past keeps the price that it was given. */
function worthOf(
  { buy, pricing, timeZone }: Book,
  pkg: Package,
  row: DeliveryRow,
  before: Posting | undefined,
  at: string,
): Money {
  if (pricing === 'stated') return row.spend;
  const [history, day] = [termsOf(buy, pkg), spanOf(row.day, timeZone)];
  if (pricing === 'believed' && !repricedSince(pkg, history, day.from)) return row.spend;
  const [units, had] = [billedUnits(pkg, row), before?.units ?? 0];
  const worth = money(before?.worth ?? 0, buy.currency);
  const closed = before !== undefined && before.at >= day.to;
  if (units === undefined) return closed ? worth : larger(worth, row.spend);
  if (units === 0) return had === 0 ? worth : money(0, buy.currency);
  if (isFlatRate(pkg))
    return closed && had > 0
      ? worth
      : larger(worth, accruedDuring(pkg, history, { from: day.from, to: at < day.to ? at : day.to }));
  const prices = pricesDuring(history, day);
  // The price of a day that an earlier release stored is known only from what it came to.
  if (prices.length === 1 && had > 0 && (closed || units < had)) return inProportion(worth, had, units);
  const added = subtract(costOfDay(pkg, prices, units), costOfDay(pkg, prices, had));
  return larger(sum([worth, added], buy.currency), money(0, buy.currency));
}

/** Charges new worth while the budget has room. What found none stays free, unless an earlier day is restated down. */
function charge(cap: Money, days: { worth: bigint; rise: bigint; charged: bigint }[]): void {
  let room = toMicros(cap) - days.reduce((total, { worth, charged }) => total + least(worth, charged), 0n);
  let freed = 0n;
  for (const day of days) {
    freed += notNegative(day.charged - day.worth);
    day.charged = least(day.charged, day.worth);
    const taken = notNegative(least(day.worth - day.charged, day.rise + freed, room));
    freed -= notNegative(taken - day.rise);
    room -= taken;
    day.charged += taken;
  }
}

/** A package's rows once a report is entered. A day that the report leaves out keeps its figures. */
export function post(
  book: Book,
  pkg: Package,
  held: PostedRow[],
  reported: DeliveryRow[],
  at: string,
): PostedRow[] {
  const fromUnits = book.pricing === 'units' || undefined;
  const [before, fresh] = [byDay(held), byDay(reported)];
  const days = [...new Set([...before.keys(), ...fresh.keys()])].sort().map((day) => {
    const [old, row] = [before.get(day)?.posting, fresh.get(day)];
    const worth = row ? toMicros(worthOf(book, pkg, row, old, at)) : micros(old?.worth);
    return {
      row: row ?? before.get(day)!,
      kept: row ? { credited: old?.credited, units: unitsIn(pkg, row), at, fromUnits } : old!,
      worth,
      rise: notNegative(worth - micros(old?.worth)),
      charged: micros(old?.charged),
    };
  });
  charge(isFlatRate(pkg) && book.pricing === 'units' ? smaller(pkg.budget, rateOf(pkg)) : pkg.budget, days);
  return days.map(({ row, kept, worth, charged }) => {
    const posting = { ...kept, worth: decimal(worth), charged: decimal(charged) };
    return { ...row, posting, spend: owedOn(posting, book.buy.currency) };
  });
}

const byDay = <Row extends DeliveryRow>(rows: Row[]): Map<string, Row> =>
  new Map(rows.map((row) => [row.day, row]));

/** Takes an amount off the latest days. It frees no budget: a credit is not a make-good. */
export function credit(rows: PostedRow[], amount: Money): PostedRow[] {
  let left = toMicros(amount);
  return rows
    .toReversed()
    .map((row) => {
      const taken = least(left, toMicros(row.spend));
      if (taken === 0n) return row;
      left -= taken;
      const posting = { ...row.posting, credited: decimal(micros(row.posting.credited) + taken) };
      return { ...row, posting, spend: owedOn(posting, amount.currency) };
    })
    .toReversed();
}
