import type { Agent } from '../../agent.ts';
import type { DeliveryRow } from '../../model/ad-server/records.ts';
import { AD_SERVER } from '../../model/audit.ts';
import type { Principal } from '../../model/audit.ts';
import type { BookEntry, LedgerRow } from '../../model/books.ts';
import { isMakeBelieve, packageOf, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { compare, formatMoney, money, scale, subtract, sum, toMicros } from '../../model/money.ts';
import { insertBookEntries, lockBooks } from '../../store/book-entries.ts';
import { transaction } from '../../store/database.ts';
import type { Database, Transaction } from '../../store/database.ts';
import {
  markDeliveryRead,
  selectDeliveryRead,
  selectDeliveryRows,
  writeDeliveryRows,
} from '../../store/delivery.ts';
import { pinTimeZone, selectStoredBuy } from '../../store/media-buys.ts';
import { buyNotFound } from '../buys/find.ts';
import { addUp } from './figures.ts';
import { credit, owedOn, post } from './posting.ts';
import type { Book, PostedRow } from './posting.ts';
import { billedUnits } from './price.ts';

/** A buy's days. */
export interface Ledger {
  rows: LedgerRow[];
  /** When the figures were true. Nothing when there have been none. */
  asOf?: string;
}

export function bookOf({ adapter, config }: Agent, buy: MediaBuy): Book {
  const { deliveryEnteredByHand, reportsUnits } = buy.adapter === adapter.name ? adapter.capabilities : {};
  return {
    buy,
    pricing: deliveryEnteredByHand || isMakeBelieve(buy) ? 'stated' : reportsUnits ? 'units' : 'believed',
    timeZone: timeZoneOf(buy, config.timeZone),
  };
}

export const rowsOf = <Row extends { packageId: string }>(rows: Row[], { id }: Pick<Package, 'id'>): Row[] =>
  rows.filter(({ packageId }) => packageId === id);

/** Enters what an earlier release stored: its new rows at their spend, and those that it overwrote as a report. */
function takeIn(book: Book, pkg: Package, stored: LedgerRow[], at: string): PostedRow[] {
  const posted = stored.filter((row): row is PostedRow => row.posting !== undefined);
  const unposted = stored.filter(({ posting }) => !posting);
  const overwritten = posted.filter(
    (row) =>
      (billedUnits(pkg, row) ?? row.posting.units) !== row.posting.units ||
      compare(row.spend, owedOn(row.posting, row.spend.currency)) !== 0,
  );
  if (unposted.length + overwritten.length === 0) return posted;
  return post(book, pkg, post({ ...book, pricing: 'stated' }, pkg, posted, unposted, at), overwritten, at);
}

const inOrderOfDays = <Row extends LedgerRow>(rows: Row[]): Row[] =>
  rows.toSorted((a, b) => a.day.localeCompare(b.day));

/** The ledger that stored rows amount to. `readAt` is when they were last read or entered. */
export function ledgerOf(
  agent: Agent,
  buy: MediaBuy,
  stored: LedgerRow[],
  readAt?: Date,
): Ledger & { rows: PostedRow[] } {
  const [book, asOf] = [bookOf(agent, buy), readAt?.toISOString()];
  const own = Map.groupBy(stored, ({ packageId }) => packageId);
  const rows = buy.packages.flatMap((pkg) => takeIn(book, pkg, own.get(pkg.id) ?? [], asOf ?? buy.updatedAt));
  return { rows: inOrderOfDays(rows), asOf };
}

/** What PostgreSQL holds. It never calls the ad server. */
export async function storedLedger(
  agent: Agent,
  db: Database,
  buy: MediaBuy,
): Promise<Ledger & { rows: PostedRow[] }> {
  // In this order, so that the figures are never older than they are said to be.
  const read = await selectDeliveryRead(db, buy.id);
  return ledgerOf(agent, buy, await selectDeliveryRows(db, buy.id), read?.readAt);
}

/** Locks the buy's books until the transaction ends, and reads the buy again, since its terms may just have changed. */
async function open(
  agent: Agent,
  tx: Transaction,
  id: string,
): Promise<{ buy: MediaBuy; rows: PostedRow[]; asOf?: string }> {
  await lockBooks(tx, id);
  const buy = await selectStoredBuy(tx, id);
  if (!buy) throw buyNotFound(id, 'media_buy_id');
  return { buy, ...(await storedLedger(agent, tx, buy)) };
}

/** Enters a report of some days, and records each day that it restates downwards. */
export async function postDelivery(
  agent: Agent,
  tx: Transaction,
  buyId: string,
  { rows: reported, at, by }: { rows: DeliveryRow[]; at: Date; by: Principal },
): Promise<Ledger & { restated: boolean }> {
  const { buy, rows: held, asOf } = await open(agent, tx, buyId);
  const [book, now] = [bookOf(agent, buy), at.toISOString()];
  // A slow report would take back what a later one has entered.
  if (asOf && asOf > now && by.id === AD_SERVER.id) return { rows: held, asOf, restated: false };
  const rows = buy.packages.flatMap((pkg) => post(book, pkg, rowsOf(held, pkg), rowsOf(reported, pkg), now));
  const owed = new Map(held.map(({ packageId, day, spend }) => [`${packageId} ${day}`, spend]));
  const entries = rows.flatMap(({ packageId, day, spend }): BookEntry[] => {
    const amount = subtract(spend, owed.get(`${packageId} ${day}`) ?? spend);
    return toMicros(amount) < 0n
      ? [{ kind: 'restatement', packageId, day, amount, actor: by.id, at: now }]
      : [];
  });
  if (!buy.timeZone) await pinTimeZone(tx, buyId, book.timeZone);
  await markDeliveryRead(tx, buyId, at);
  await writeDeliveryRows(tx, buyId, rows);
  if (entries.length > 0) await record(agent, tx, buy, by, entries);
  return { rows: inOrderOfDays(rows), asOf: now, restated: entries.length > 0 };
}

async function record(
  agent: Agent,
  tx: Transaction,
  buy: MediaBuy,
  principal: Principal,
  entries: BookEntry[],
): Promise<void> {
  const [{ kind, reason }] = entries as [BookEntry];
  const amount = sum(
    entries.map((entry) => entry.amount),
    buy.currency,
  );
  await insertBookEntries(tx, buy.id, entries);
  await agent.audit.record(tx, {
    operation: kind === 'adjustment' ? 'delivery.adjusted' : 'delivery.restated',
    principal,
    details: {
      mediaBuyId: buy.id,
      advertiserId: buy.advertiserId,
      amount,
      reason,
      days: entries.flatMap(({ day }) => day ?? []),
      summary: `What is owed changed by ${formatMoney(amount)}`,
    },
  });
}

/** Takes an amount off what a package has earned. */
export function postCredit(
  agent: Agent,
  by: Principal,
  buyId: string,
  { packageId, amount: given, reason }: { packageId: string; amount: number; reason: string },
): Promise<BookEntry> {
  return transaction(agent.db, async (tx) => {
    const { buy, rows } = await open(agent, tx, buyId);
    if (isMakeBelieve(buy))
      throw new AdcpError('INVALID_STATE', 'Nothing is owed for a simulated media buy.');
    const own = rowsOf(rows, packageOf(buy, packageId, 'packageId'));
    const [amount, owed] = [money(given, buy.currency), addUp(own, buy.currency).spend];
    if (compare(amount, owed) > 0)
      throw new AdcpError('INVALID_REQUEST', `The package has earned only ${formatMoney(owed)}.`, {
        field: 'amount',
      });
    const entry = {
      kind: 'adjustment',
      packageId,
      amount: scale(amount, -1),
      actor: by.id,
      reason,
      at: new Date().toISOString(),
    } as const;
    await writeDeliveryRows(tx, buyId, credit(own, amount));
    await record(agent, tx, buy, by, [entry]);
    return entry;
  });
}
