import type { AdServerIds, BuiltInKind } from '../../agent/import.ts';
import type { BuyRows } from './rows.ts';
import { pausesOf } from './updates.ts';

/** How Prebid writes the id of an order or campaign. It makes up others for buys that it left to a person. */
const ORDER_IDS: Partial<Record<BuiltInKind, RegExp>> = {
  googleAdManager: /^(\d+)$/,
  kevel: /^kevel_(\d+)$/,
  broadstreet: /^bs_(\d+)$/,
  triton: /^triton_(.+)$/,
};

/** A buy that needed no approval has this as its own id. */
const recordedOrderId = ({ buy, packages }: BuyRows): string =>
  packages.map(({ package_config }) => package_config?.platform_order_id).find(Boolean) ?? buy.media_buy_id;

const lineIdsOf = ({ packages }: BuyRows): [packageId: string, lineId: string][] =>
  packages.flatMap(({ package_id, package_config: { platform_line_item_id: id } = {} }) =>
    id ? [[package_id, id]] : [],
  );

const sharesOneLine = (rows: BuyRows): boolean =>
  new Set(lineIdsOf(rows).map(([, id]) => id)).size < lineIdsOf(rows).length;

/** Prebid records no flights of Kevel or Triton. Kevel's adapter finds them in the campaign. */
export function adServerIdsOf(rows: BuyRows, kind: BuiltInKind): AdServerIds {
  const recorded = recordedOrderId(rows);
  const orderId = ORDER_IDS[kind]?.exec(recorded)?.[1] ?? recorded;
  if (kind === 'mock')
    return { orderId, packages: Object.fromEntries(rows.packages.map(({ package_id: id }) => [id, id])) };
  // Each package would be reported with the delivery of them all.
  return { orderId, packages: Object.fromEntries(sharesOneLine(rows) ? [] : lineIdsOf(rows)) };
}

/** Why Avails could not pause the buy on the ad server, resume it or report on it, if it could not. */
export function whyUnmanageable(rows: BuyRows, kind: BuiltInKind): string | undefined {
  const [pattern, recorded] = [ORDER_IDS[kind], recordedOrderId(rows)];
  if (!pattern) return undefined;
  if (recorded.startsWith('buy_')) return 'Prebid booked it on its mock ad server, so nothing serves';
  const unrecorded = (what: string): string =>
    `its ${what} on the ad server is not recorded; manage it there`;
  const lacksLine = lineIdsOf(rows).length < rows.packages.length;
  if (!pattern.test(recorded)) return unrecorded(kind === 'googleAdManager' ? 'order' : 'campaign');
  if (kind === 'googleAdManager' && lacksLine) return unrecorded('line item');
  if (kind !== 'broadstreet') return undefined;
  if (lacksLine) return unrecorded('campaign');
  if (sharesOneLine(rows)) return 'its packages share one campaign; manage it in Broadstreet';
  const { ofBuy, packageIds } = pausesOf(rows);
  return ofBuy || packageIds.size > 0
    ? 'Prebid paused it by switching its advertisements off, which Avails cannot undo; manage it in Broadstreet'
    : undefined;
}
