import { readCreate } from '../../sales/booking/order-requests.ts';
import { acceptOrder } from '../../sales/booking/orders.ts';
import type { CreateRequest } from '../../sales/buys/requests.ts';
import { unlessCreated } from '../../sales/reconcile/refused-retry.ts';
import { TaskAnswer } from '../tool.ts';
import type { Tool } from '../tool.ts';

export const createMediaBuy: Tool<CreateRequest> = {
  name: 'create_media_buy',
  description:
    'Books inventory on the ad server, from packages (a product, one of its pricing options and a budget) or from a finalised proposal. ' +
    'Answers with the media buy, or with status "submitted" and a task_id when a person must approve or the ad server is slow. ' +
    'After a time-out, send the same request with the same idempotency_key: it never books twice.',
  writes: true,
  // A governance agent must not be asked about the same spend twice.
  actsOnlyOnCommit: ({ account }) => account?.governed === false,
  async run(call, request) {
    try {
      const order = await readCreate(call, request);
      return await ((call.buyer.sandbox && (await call.agent.sandbox.answerFor(call, this.name))) ||
        call.commit(async (tx) => new TaskAnswer(await acceptOrder(call, tx, order))));
    } catch (error) {
      return unlessCreated(call, request, error);
    }
  },
};
