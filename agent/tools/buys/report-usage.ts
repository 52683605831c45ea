import type { AccountRef } from '../../model/account.ts';
import { principalOf } from '../../model/audit.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { money } from '../../model/money.ts';
import { resolveAccount } from '../../sales/accounts/resolve.ts';
import { findBuy } from '../../sales/buys/find.ts';
import { assertAmount } from '../../sales/rules/budget.ts';
import { readInstant } from '../../sales/rules/flight.ts';
import { insertUsageReport } from '../../store/delivery.ts';
import type { Call, Tool } from '../tool.ts';

interface Usage {
  account: AccountRef;
  media_buy_id?: string;
  pricing_option_id?: string;
  vendor_cost: number;
  currency: string;
}

interface Request {
  reporting_period: { start: string; end: string };
  usage: Usage[];
}

async function buyOf({ agent, buyer }: Call, usage: Usage, field: string): Promise<MediaBuy> {
  const invalid = (name: string, message: string): AdcpError =>
    new AdcpError('INVALID_REQUEST', message, { field: `${field}.${name}` });
  if (usage.media_buy_id === undefined)
    throw invalid('media_buy_id', 'This seller bills only for media buys, so usage must name one.');
  assertAmount(usage.vendor_cost, `${field}.vendor_cost`);
  const account = await resolveAccount(agent, buyer.advertiser, usage.account);
  const buy = await findBuy(agent, { ...buyer, account }, usage.media_buy_id, `${field}.media_buy_id`);
  if (usage.currency !== buy.currency) throw invalid('currency', `The media buy is in ${buy.currency}.`);
  if (
    usage.pricing_option_id !== undefined &&
    !buy.packages.some(({ pricing }) => pricing.pricing_option_id === usage.pricing_option_id)
  ) {
    throw invalid('pricing_option_id', `The media buy has no package priced by ${usage.pricing_option_id}.`);
  }
  return buy;
}

export const reportUsage: Tool<Request> = {
  name: 'report_usage',
  description:
    "Records the buyer's own count of what media buys delivered and cost, for reconciling invoices. Each record is accepted or refused by itself.",
  writes: true,
  ignoresAccount: true,
  async run(call, request) {
    const period = {
      start: readInstant(request.reporting_period.start, 'reporting_period.start'),
      end: readInstant(request.reporting_period.end, 'reporting_period.end'),
    };
    if (period.end <= period.start)
      throw new AdcpError('INVALID_REQUEST', 'The period must end after it starts.', {
        field: 'reporting_period.end',
      });
    const accepted: { usage: Usage; buy: MediaBuy }[] = [];
    const errors: WireError[] = [];
    for (const [index, usage] of request.usage.entries()) {
      try {
        accepted.push({ usage, buy: await buyOf(call, usage, `usage[${index}]`) });
      } catch (error) {
        if (!(error instanceof AdcpError)) throw error;
        errors.push({ field: `usage[${index}]`, ...error.wire });
      }
    }
    return call.commit(async (tx) => {
      for (const { usage, buy } of accepted) {
        const cost = money(usage.vendor_cost, usage.currency);
        await insertUsageReport(tx, buy.id, period, cost, usage);
        await call.agent.audit.record(tx, {
          operation: 'usage.reported',
          principal: principalOf(call.buyer.advertiser),
          details: { mediaBuyId: usage.media_buy_id, period, cost },
        });
      }
      return { accepted: accepted.length, errors: errors.length > 0 ? errors : undefined };
    });
  },
};
