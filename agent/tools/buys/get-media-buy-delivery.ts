import { addDays } from '../../model/calendar.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { deliveryOf } from '../../sales/delivery/read.ts';
import { deliveryReport } from '../../sales/delivery/report.ts';
import { invalid } from '../invalid.ts';
import type { Tool } from '../tool.ts';
import { selectedBuys } from './selection.ts';
import type { BuySelection } from './selection.ts';

const MOST_BUYS = 200;

interface Request extends BuySelection {
  start_date?: string;
  end_date?: string;
  include_package_daily_breakdown?: boolean;
  time_granularity?: 'hourly' | 'daily' | 'monthly';
  include_window_breakdown?: boolean;
  attribution_window?: object;
  reporting_dimensions?: object;
}

function checkDates({ start_date, end_date }: Request): void {
  for (const [field, day] of Object.entries({ start_date, end_date })) {
    const real =
      day === undefined ||
      (day > '1970' && day < '9999' && !Number.isNaN(Date.parse(day)) && addDays(day, 0) === day);
    if (!real) throw invalid(field, `is ${day}, which is not a day of the calendar`);
  }
  if (start_date && end_date && end_date <= start_date)
    throw invalid('end_date', 'must be after start_date. It is exclusive: for one day, send the day after');
}

/** The spec has a seller leave out what it cannot break down. These say that it did. */
function notHonoured(request: Request): WireError[] {
  const fields = [
    ...Object.keys(request.reporting_dimensions ?? {}).map((name) => `reporting_dimensions.${name}`),
    ...(request.attribution_window ? ['attribution_window'] : []),
  ];
  return fields.map((field) => unsupported(field, 'is not reported by this seller, and was left out').wire);
}

export const getMediaBuyDelivery: Tool<Request> = {
  name: 'get_media_buy_delivery',
  description:
    "Reports impressions, spend and other delivery, by package and day, in each buy's currency and the publisher's time zone. " +
    'start_date is included and end_date is not; leave both out for the whole flight. Each buy says in as_of how fresh its figures are.',
  writes: false,
  async run(call, request) {
    checkDates(request);
    const { time_granularity: granularity } = request;
    if (granularity === 'hourly') {
      throw new AdcpError('UNSUPPORTED_GRANULARITY', 'Delivery is kept by day.', {
        field: 'time_granularity',
        details: { supported_granularities: ['daily', 'monthly'] },
      });
    }
    const { buys, missing } = await selectedBuys(call, request, { limit: MOST_BUYS + 1 });
    if (buys.length > MOST_BUYS)
      throw new AdcpError(
        'INVALID_REQUEST',
        `One report covers at most ${MOST_BUYS} media buys. Name them in media_buy_ids.`,
        { field: 'media_buy_ids' },
      );
    if (missing[0] && missing.length === request.media_buy_ids?.length) throw AdcpError.fromWire(missing[0]);
    const read = await Promise.all(
      buys.map(async (buy) => ({ buy, delivery: await deliveryOf(call.agent, buy) })),
    );
    const report = deliveryReport(call.agent, read, {
      range: { from: request.start_date, to: request.end_date && addDays(request.end_date, -1) },
      packageDays: request.include_package_daily_breakdown,
      windows: request.include_window_breakdown ? (granularity ?? 'daily') : undefined,
    });
    const errors = [
      ...missing,
      ...((report.errors as WireError[] | undefined) ?? []),
      ...notHonoured(request),
    ];
    return { ...report, errors: errors.length > 0 ? errors : undefined };
  },
};
