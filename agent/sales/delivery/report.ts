import type { Agent } from '../../agent.ts';
import type { DayRange } from '../../model/ad-server/records.ts';
import { SIMULATOR, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { addDays, startOfDay } from '../../model/calendar.ts';
import { AdcpError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import { pick } from '../../model/json.ts';
import { addUp, metricsView } from '../books/figures.ts';
import { buyReport } from './buy-report.ts';
import type { ReportOptions } from './buy-report.ts';
import { within } from './read.ts';
import type { Delivery } from './read.ts';

type View = Record<string, unknown>;

/** An open start is the earliest flight's and an open end is now, unless that would put the two out of order. */
function periodOf(buys: MediaBuy[], { from, to }: Partial<DayRange>, timeZone: string): View {
  const now = new Date().toISOString();
  const end = to && startOfDay(addDays(to, 1), timeZone).toISOString();
  const start = from
    ? startOfDay(from, timeZone).toISOString()
    : [now, end ?? now, ...buys.map(({ startTime }) => startTime)].sort()[0]!;
  return { start, end: end ?? (start > now ? start : now) };
}

/** The body of get_media_buy_delivery. Each `Delivery` covers the whole flight. */
export function deliveryReport(
  agent: Agent,
  read: { buy: MediaBuy; delivery: Delivery }[],
  options: ReportOptions = {},
): View {
  const currency = read[0]?.buy.currency ?? agent.config.products[0]?.pricing[0]?.currency ?? 'USD';
  // Once the tenant has a real ad server, what the simulator makes up is no part of a total.
  const counted = read.filter(
    ({ buy }) => buy.sandbox || buy.adapter !== SIMULATOR || agent.adapter.name === SIMULATOR,
  );
  // Amounts in different currencies are never added, so mixed buys get no grand total.
  const total = read.every(({ buy }) => buy.currency === currency)
    ? addUp(
        counted.flatMap(({ delivery }) => within(delivery.rows, options.range)),
        currency,
      )
    : undefined;
  const errors = read
    .filter(({ delivery }) => delivery.stale)
    .map(({ buy, delivery: { asOf } }) => {
      const id = publicId(buy.id);
      return (
        asOf
          ? new AdcpError(
              'STALE_RESPONSE',
              `The ad server did not answer, so the figures of ${id} are as of ${asOf}.`,
            )
          : new AdcpError('SERVICE_UNAVAILABLE', `The ad server has not yet reported on ${id}.`)
      ).wire;
    });
  return {
    reporting_period: periodOf(
      read.map(({ buy }) => buy),
      options.range ?? {},
      read[0] ? timeZoneOf(read[0].buy, agent.config.timeZone) : agent.config.timeZone,
    ),
    currency,
    aggregated_totals: total && {
      ...pick(metricsView(total), [
        'impressions',
        'spend',
        'clicks',
        'views',
        'completed_views',
        'conversions',
      ]),
      media_buy_count: read.length,
    },
    media_buy_deliveries: read.map(({ buy, delivery }) => buyReport(agent, buy, delivery, options)),
    errors: errors.length > 0 ? errors : undefined,
    sandbox: (read.length > 0 && read.every(({ buy }) => buy.sandbox)) || undefined,
  };
}
