import {
  digestOf,
  nextReportAt,
  scheduleReport,
  selectBuys,
  selectHistory,
  SYSTEM,
  transaction,
  writeBuy,
} from '../../agent/import.ts';
import type { MediaBuy, Transaction } from '../../agent/import.ts';
import type { AccountLookup } from './load-accounts.ts';
import { countStored } from './loading.ts';
import type { Loading } from './loading.ts';
import { toMediaBuy } from './media-buy.ts';
import { Unmovable } from './package.ts';
import type { BuyRows, Row } from './rows.ts';
import type { Source } from './source.ts';

const IMPORTED = 'imported';
const BY_THE_CLOCK = ['started', 'completed'];
const LONGEST_HISTORY = 10_000;

interface Converted {
  buy: MediaBuy;
  /** Holds a digest of Prebid's rows, by which a later run sees whether they changed. */
  summary: string;
}

async function withTheirParts(source: Source, buys: Row<'media_buys'>[]): Promise<BuyRows[]> {
  const ids = buys.map(({ media_buy_id }) => media_buy_id);
  const packages = Map.groupBy(await source.all('media_packages', ids), (row) => row.media_buy_id);
  const assigned = await source.all('creative_assignments', ids);
  const creativeIds = assigned.map(({ creative_id }) => creative_id);
  const creatives = Map.groupBy(await source.all('creatives', creativeIds), (row) => row.creative_id);
  const assignments = Map.groupBy(assigned, (row) => row.media_buy_id);
  const updates = Map.groupBy(await source.updatesOf(ids), (row) => row.request_data?.media_buy_id);
  const refused = await source.refusedAmong(buys.flatMap((buy) => buy.raw_request?.idempotency_key ?? []));
  return buys.map((buy) => {
    const own = assignments.get(buy.media_buy_id) ?? [];
    return {
      buy,
      packages: packages.get(buy.media_buy_id) ?? [],
      updates: updates.get(buy.media_buy_id) ?? [],
      wasRefused: refused.has(buy.raw_request?.idempotency_key),
      assignments: own,
      creatives: own
        .flatMap(({ creative_id }) => creatives.get(creative_id) ?? [])
        .filter(({ principal_id }) => principal_id === buy.principal_id),
    };
  });
}

/** The revision that a buy may be written over. Nothing when it is up to date, or was changed here. */
async function replaceableRevision(
  tx: Transaction,
  { buy, summary }: Converted,
  { report }: Loading,
): Promise<number | undefined> {
  const history = await selectHistory(tx, buy.id, LONGEST_HISTORY);
  if (history.find(({ action }) => action === IMPORTED)?.summary === summary) return undefined;
  if (history.find(({ action }) => !BY_THE_CLOCK.includes(action))?.action === IMPORTED)
    return history[0]?.revision;
  report.leave(
    `the latest change to buy ${buy.id}`,
    'it has changed in Avails too, and stays as it is there',
  );
  return undefined;
}

async function storeBuys(tx: Transaction, converted: Converted[], loading: Loading): Promise<number> {
  const held = await selectBuys(tx, { ids: converted.map(({ buy }) => buy.id) });
  const revisions = new Map(held.map(({ id, revision }) => [id, revision]));
  let written = 0;
  for (const { buy, summary } of converted) {
    const over = revisions.has(buy.id) ? await replaceableRevision(tx, { buy, summary }, loading) : 0;
    if (over === undefined) continue;
    const revision = (revisions.get(buy.id) ?? 0) + 1;
    const entry = { revision, at: new Date().toISOString(), actor: SYSTEM.id, action: IMPORTED, summary };
    if (!(await writeBuy(tx, { ...buy, revision }, over, [entry])))
      throw new Error(`Buy ${buy.id} changed in Avails during the import. Run it again.`);
    if (buy.reportingWebhook)
      await scheduleReport(tx, buy.id, nextReportAt(buy, loading.plan.timeZone, Date.now()));
    written++;
  }
  return written;
}

function convert(
  rows: BuyRows,
  accountOf: AccountLookup,
  { source, plan, report, isRehearsal }: Loading,
): Converted[] {
  const subject = `buy ${rows.buy.media_buy_id}`;
  try {
    if (source.hasUnreadable('media_packages', rows.buy.media_buy_id))
      throw new Unmovable('one of its packages cannot be read');
    const buy = toMediaBuy(rows, plan, (message) => report.check(subject, message));
    buy.accountId = accountOf(buy.advertiserId, rows.buy.account_id);
    if (isRehearsal && buy.reportingWebhook) {
      report.leave(`reporting webhook of ${subject}`, 'avails dev must not report to real buyers');
      delete buy.reportingWebhook;
    }
    return [{ buy, summary: `Imported from the Prebid Sales Agent (${digestOf(rows).slice(0, 12)}).` }];
  } catch (error) {
    if (!(error instanceof Unmovable)) throw error;
    report.leave(subject, error.message);
    return [];
  }
}

export async function loadBuys(loading: Loading, accountOf: AccountLookup): Promise<void> {
  const { source, db } = loading;
  for await (const batch of source.batches('media_buys')) {
    const converted = (await withTheirParts(source, batch)).flatMap((rows) =>
      convert(rows, accountOf, loading),
    );
    const written = db && (await transaction(db, (tx) => storeBuys(tx, converted, loading)));
    countStored(loading, 'media buys', converted.length, written);
  }
}
