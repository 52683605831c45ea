import { pageAnswer, readPage } from '../page.ts';
import type { PageRequest } from '../page.ts';
import type { Tool } from '../tool.ts';
import { describeBuys } from './buy-view.ts';
import { selectedBuys } from './selection.ts';
import type { BuySelection } from './selection.ts';

interface Request extends BuySelection {
  include_snapshot?: boolean;
  include_history?: number;
  include_webhook_activity?: boolean;
  webhook_activity_limit?: number;
  pagination?: PageRequest;
}

export const getMediaBuys: Tool<Request> = {
  name: 'get_media_buys',
  description:
    'Reads media buys with all that was bought: status, revision, dates, budgets, targeting, creatives and the actions now open. ' +
    'Without media_buy_ids or status_filter it lists the active ones only.',
  writes: false,
  async run(call, request) {
    const { size, after } = readPage(request.pagination);
    const { buys, missing } = await selectedBuys(call, request, { limit: size + 1, after });
    const extras = {
      snapshots: request.include_snapshot,
      history: request.include_history,
      webhookActivity: request.include_webhook_activity ? (request.webhook_activity_limit ?? 50) : undefined,
    };
    return {
      media_buys: await describeBuys(call.agent, buys.slice(0, size), extras),
      pagination: pageAnswer(buys.length > size ? buys[size - 1]?.id : undefined),
      errors: missing.length > 0 ? missing : undefined,
      sandbox: call.buyer.sandbox || undefined,
    };
  },
};
