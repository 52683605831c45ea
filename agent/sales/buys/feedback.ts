import type { Agent } from '../../agent.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import { packageOf } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { adServerOf, assertReachable, toAdBuy } from './ad-buy.ts';

/** Hands a buyer's verdict on a buy to the ad server, and throws unless it was taken. */
export async function passOnFeedback(
  agent: Agent,
  buy: MediaBuy,
  feedback: { packageId?: string; index: number },
): Promise<void> {
  if (feedback.packageId !== undefined) packageOf(buy, feedback.packageId, 'package_id');
  assertReachable(agent, buy);
  const adServer = await adServerOf(agent, buy, { signal: AbortSignal.timeout(agent.timing.answerWithinMs) });
  const outcome = await adServer('takePerformanceIndex', (server, call) =>
    server.takePerformanceIndex(call, toAdBuy(agent, buy), feedback),
  ).catch((error: unknown) => {
    throw isAdapterError(error) && error.kind === 'permanent'
      ? new AdcpError('INVALID_REQUEST', error.message)
      : error;
  });
  if (outcome === 'unsupported')
    throw new AdcpError('UNSUPPORTED_FEATURE', 'This ad server takes no performance feedback.', {
      field: 'performance_index',
    });
}
