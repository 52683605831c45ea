import { principalOf } from '../../model/audit.ts';
import { assignedCreativeIds } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { pick } from '../../model/json.ts';
import { passOnFeedback } from '../../sales/buys/feedback.ts';
import { findBuy } from '../../sales/buys/find.ts';
import type { Tool } from '../tool.ts';

interface Request {
  media_buy_id: string;
  performance_index: number;
  package_id?: string;
  creative_id?: string;
}

const RECORDED = [
  'performance_index',
  'measurement_period',
  'package_id',
  'creative_id',
  'metric_type',
  'feedback_source',
];

export const providePerformanceFeedback: Tool<Request> = {
  name: 'provide_performance_feedback',
  description:
    'Tells the seller how a media buy or package performed: an index of 1 is as expected, more is better. Refused when the ad server cannot use it.',
  writes: true,
  async run(call, request) {
    const { agent, buyer } = call;
    const buy = await findBuy(agent, buyer, request.media_buy_id);
    if (request.creative_id !== undefined && !assignedCreativeIds(buy).includes(request.creative_id)) {
      throw new AdcpError('CREATIVE_NOT_FOUND', `The media buy has no creative ${request.creative_id}.`, {
        field: 'creative_id',
      });
    }
    await passOnFeedback(agent, buy, { packageId: request.package_id, index: request.performance_index });
    return call.commit(async (tx) => {
      const details = { mediaBuyId: request.media_buy_id, ...pick(request, RECORDED) };
      await agent.audit.record(tx, {
        operation: 'feedback.received',
        principal: principalOf(buyer.advertiser),
        details,
      });
      return { success: true, sandbox: buy.sandbox || undefined };
    });
  },
};
