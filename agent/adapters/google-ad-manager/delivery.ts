import { AdapterError } from '../../model/ad-server/errors.ts';
import type { DayRange, DeliveryRow } from '../../model/ad-server/records.ts';
import { money, toNumber } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { assertReportable, isDryRunId } from '../markers.ts';
import type { Api } from './api.ts';
import { costOf } from './pricing.ts';
import { reportRows } from './reports.ts';
import type { Cell } from './reports.ts';
import type { Booked } from './resources.ts';
import { playsInPlayer } from './sizes.ts';

const COLUMNS = {
  dimensions: ['DATE', 'LINE_ITEM_ID'],
  metrics: [
    'AD_SERVER_IMPRESSIONS',
    'AD_SERVER_CLICKS',
    'AD_SERVER_ACTIVE_VIEW_VIEWABLE_IMPRESSIONS',
    'VIDEO_VIEWERSHIP_COMPLETES',
    'AD_SERVER_REVENUE',
  ],
};

/** What Google says that its revenue metric covers. */
const IN_REVENUE = ['cpm', 'cpc', 'flat_rate'];

const textOf = (cell: Cell = {}): string =>
  String(cell.intValue ?? cell.doubleValue ?? cell.stringValue ?? 0);
const numberOf = (cell?: Cell): number => Number(textOf(cell));

function dayIn(cell?: Cell): string {
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)$/.exec(textOf(cell)) ?? [];
  if (!day)
    throw new AdapterError('retry', `Ad Manager reported a date that cannot be read: ${textOf(cell)}.`);
  return `${year}-${month}-${day}`;
}

/** Google does not say whether money comes in units or in millionths. The booked price tells them apart. */
function revenueIn(cell: Cell | undefined, expected: Money): Money {
  const [value, about] = [numberOf(cell), toNumber(expected)];
  const inMicros = about > 0 ? value > about * 1000 : cell?.intValue !== undefined;
  return money(inMicros ? value / 1e6 : value, expected.currency);
}

export async function readDelivery(api: Api, buy: Booked, range: DayRange): Promise<DeliveryRow[]> {
  if (isDryRunId(buy.ids.orderId) || range.from > range.to) return [];
  assertReportable(buy);
  const { currencyCode, timeZone } = await api.network();
  const packages = new Map(buy.packages.map((pkg) => [buy.ids.packages[pkg.id], pkg]));
  const rows = await reportRows(api, buy.ids.orderId, COLUMNS, range);
  return rows.flatMap(({ dimensionValues: [date, lineItem], metricValueGroups }): DeliveryRow[] => {
    const [day, pkg] = [dayIn(date), packages.get(textOf(lineItem))];
    if (!pkg || day < range.from || day > range.to) return [];
    const cells = metricValueGroups[0]?.primaryValues ?? [];
    const [impressions = 0, clicks = 0, viewableImpressions = 0, completedViews = 0] = cells.map(numberOf);
    const priced = costOf(pkg, { impressions, clicks, viewableImpressions, completedViews }, 1, timeZone);
    // Revenue is in the network's currency, and converting it back would not give the agreed price.
    const reported = buy.currency === currencyCode && IN_REVENUE.includes(pkg.pricingModel);
    return [
      {
        packageId: pkg.id,
        day,
        impressions,
        clicks,
        viewableImpressions,
        ...(pkg.formats.some(playsInPlayer) && { completedViews }),
        spend: reported ? revenueIn(cells[4], priced) : priced,
      },
    ];
  });
}
