import { useAdServerFor } from '../../ad-server.ts';
import type { AdServer, AdvertiserCall } from '../../model/ad-server/contract.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Call } from '../tool.ts';

/** Gives the ad server a buyer's data before it is stored, so that nothing is reported which the ad server did not get. */
export async function handOver(
  { agent, buyer }: Call,
  operation: 'syncAudience' | 'logEvents',
  sandbox: boolean,
  work: (server: AdServer, call: AdvertiserCall) => Promise<void>,
): Promise<void> {
  if (sandbox || !agent.adServer[operation]) return;
  await useAdServerFor(agent, operation, { advertiser: buyer.advertiser }, work).catch((error: unknown) => {
    const refused = isAdapterError(error) && error.kind === 'permanent';
    throw refused ? new AdcpError('INVALID_REQUEST', error.message, { field: error.options.field }) : error;
  });
}
