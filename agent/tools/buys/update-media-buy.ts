import { readUpdate } from '../../sales/booking/order-requests.ts';
import { acceptOrder } from '../../sales/booking/orders.ts';
import type { UpdateRequest } from '../../sales/buys/requests.ts';
import { unlessAdded } from '../../sales/reconcile/refused-retry.ts';
import { TaskAnswer } from '../tool.ts';
import type { Tool } from '../tool.ts';

export const updateMediaBuy: Tool<UpdateRequest> = {
  name: 'update_media_buy',
  description:
    'Changes a media buy: pause, resume or cancel it, move its dates, add packages, or change the budget, bid, targeting or creatives of a package. ' +
    'Fields left out stay as they are. Send the last revision seen to guard against a concurrent change. ' +
    'Success means that the ad server has the change; "submitted" means that it does not yet.',
  writes: true,
  async run(call, request) {
    try {
      const order = await readUpdate(call, request);
      return await call.commit(async (tx) => new TaskAnswer(await acceptOrder(call, tx, order)));
    } catch (error) {
      return unlessAdded(call, request, error);
    }
  },
};
