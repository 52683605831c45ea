import { isDeepStrictEqual } from 'node:util';
import type { AdServer, AdvertiserCall } from '../model/ad-server/contract.ts';
import type { AdBuy, AdCreative, AdPackage, AdServerIds, HandOff } from '../model/ad-server/records.ts';
import { dryRunId, isDryRunId, labelOf, notOnAdServer } from './markers.ts';

/** The fields that a person enters for one package, as JSON. */
export type Entry = Record<string, unknown>;
type Entries = Partial<Record<string, Entry>>;

/** How an ad server that people work by hand is described to them. */
export interface EntryForm<Settings> {
  adServerName: string;
  /** What the ad server calls a buy and its packages, such as `campaign` and `flights`. They are the keys of a task's details. */
  nouns: { order: string; lines: string };
  instructions: { create: string; update: string };
  orderOf(call: AdvertiserCall, buy: AdBuy<Settings>): Entry;
  entryOf(call: AdvertiserCall, pkg: AdPackage<Settings>): Entry;
  /** Throws when the ad server would refuse the package, or the change from what was entered. */
  checkPackage?(pkg: AdPackage<Settings>, entered?: Entry): void;
  checkCreative?(creative: AdCreative): void;
}

/** As it will be when it comes back from the database. */
const stored = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

function changedFields(entered: Entry, wanted: Entry): string[] {
  const fields = new Set([...Object.keys(wanted), ...Object.keys(entered)]);
  return [...fields].filter((field) => !isDeepStrictEqual(entered[field], wanted[field]));
}

/** Keeps what was entered with the buy's ids, so that a task asks only for what differs from it. */
export function enteredByHand<Settings>(form: EntryForm<Settings>): AdServer<Settings> {
  const entriesOf = (call: AdvertiserCall, packages: AdPackage<Settings>[]): Entries =>
    stored(Object.fromEntries(packages.map((pkg) => [pkg.id, form.entryOf(call, pkg)])));

  function enter(
    call: AdvertiserCall,
    buy: AdBuy<Settings>,
    packages: AdPackage<Settings>[],
    known?: AdServerIds,
  ): AdServerIds | HandOff {
    const [entered, wanted] = [(known?.state ?? {}) as Entries, entriesOf(call, packages)];
    const lines = packages.flatMap((pkg) => {
      const [before, entry = {}] = [entered[pkg.id], wanted[pkg.id]];
      const changed = before && changedFields(before, entry);
      if (changed?.length === 0) return [];
      // Once it has been entered, it is too late to refuse.
      if (!pkg.canceled && !call.handedBack) form.checkPackage?.(pkg, before);
      const action = before ? 'update' : 'create';
      return { action, packageId: pkg.id, adServerId: known?.packages[pkg.id], changed, ...entry };
    });
    const added = lines.filter(({ action }) => action === 'create').map(({ packageId }) => packageId);
    const details = stored({
      [form.nouns.order]: { adServerId: known?.orderId, ...form.orderOf(call, buy) },
      [form.nouns.lines]: lines,
    });
    if (call.dryRun && lines.length > 0)
      call.log.info({ details }, 'Dry run: this task was not given to anyone.');

    const given = call.dryRun
      ? { orderId: dryRunId(buy.id), packages: Object.fromEntries(added.map((id) => [id, dryRunId(id)])) }
      : call.handedBack?.ids;
    const orderId = known?.orderId ?? given?.orderId;
    const missing = added.filter((id) => !given?.packages[id]);
    const finished = call.dryRun || call.handedBack !== undefined || lines.length === 0;
    if (finished && orderId && missing.length === 0) {
      const packageIds = Object.fromEntries(added.map((id) => [id, given?.packages[id] ?? '']));
      return { orderId, packages: { ...known?.packages, ...packageIds }, state: wanted };
    }
    // Failing now would leave what was entered serving, so the task goes back for its ids.
    const lacking = [...(orderId ? [] : [`the ${form.nouns.order}`]), ...missing].join(', ');
    const reminder = `This was handed back with no id for ${lacking}. Do not enter it again: give the ids.`;
    return {
      handOff: {
        title: `${known ? (buy.canceled ? 'Cancel' : 'Change') : 'Enter'} ${labelOf(buy)} in ${form.adServerName}`,
        instructions: call.handedBack ? reminder : form.instructions[known ? 'update' : 'create'],
        details,
        needsIds: added.length > 0,
      },
    };
  }

  return {
    createBuy: async (call, buy) => enter(call, buy, buy.packages),
    async updateBuy(call, buy, previous) {
      if (isDryRunId(buy.ids.orderId) && !call.dryRun) {
        if (buy.canceled) return buy.ids;
        throw notOnAdServer(form.adServerName, form.nouns.order, buy.ids.orderId);
      }
      const kept = new Set(buy.packages.map(({ id }) => id));
      const onAdServer = previous.packages.filter(({ id }) => kept.has(id) || buy.ids.packages[id]);
      const dropped = onAdServer.filter(({ id }) => !kept.has(id)).map((pkg) => ({ ...pkg, canceled: true }));
      // An imported buy has no record of what was entered.
      const state = buy.ids.state ?? entriesOf(call, onAdServer);
      return enter(call, buy, [...buy.packages, ...dropped], { ...buy.ids, state });
    },
    // A booking fails only before its task is finished, and so before anything is entered.
    abandonBuy: async () => {},
    async uploadCreative(_, creative) {
      form.checkCreative?.(creative);
      return creative.contentHash;
    },
    // Creatives are part of each package's entry.
    associateCreatives: async () => {},
    readStatus: async () => [],
    readDelivery: async () => [],
    takePerformanceIndex: async () => 'unsupported',
  };
}
