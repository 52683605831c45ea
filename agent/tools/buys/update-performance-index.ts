import { principalOf } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { passOnFeedback } from '../../sales/buys/feedback.ts';
import { findBuy } from '../../sales/buys/find.ts';
import type { Tool } from '../tool.ts';

interface Request {
  media_buy_id: string;
  performance_data: { product_id: string; performance_index: number }[];
}

export const updatePerformanceIndex: Tool<Request> = {
  name: 'update_performance_index',
  description: 'The older form of provide_performance_feedback, by product. Prefer that tool.',
  writes: true,
  requestSchema: {
    type: 'object',
    required: ['media_buy_id', 'performance_data'],
    properties: {
      media_buy_id: { type: 'string' },
      performance_data: {
        type: 'array',
        minItems: 1,
        maxItems: 100,
        items: {
          type: 'object',
          required: ['product_id', 'performance_index'],
          properties: { product_id: { type: 'string' }, performance_index: { type: 'number', minimum: 0 } },
        },
      },
    },
  },
  async run(call, request) {
    const { agent, buyer } = call;
    const buy = await findBuy(agent, buyer, request.media_buy_id);
    const feedback = request.performance_data.flatMap(({ product_id, performance_index: index }, at) => {
      const packages = buy.packages.filter(({ product }) => product.offer.product_id === product_id);
      if (packages.length === 0)
        throw new AdcpError('PRODUCT_NOT_FOUND', `The media buy has no package of ${product_id}.`, {
          field: `performance_data[${at}].product_id`,
        });
      return packages.map(({ id }) => ({ packageId: id, index }));
    });
    for (const entry of feedback) await passOnFeedback(agent, buy, entry);
    return call.commit(async (tx) => {
      await agent.audit.record(tx, {
        operation: 'feedback.received',
        principal: principalOf(buyer.advertiser),
        details: { mediaBuyId: request.media_buy_id, feedback },
      });
      return { success: true, detail: `Passed on for ${feedback.length} package(s).` };
    });
  },
};
