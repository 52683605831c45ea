import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import { inRanges } from '../../outbound/address-policy.ts';

const proxiesOf = perAgent(({ config }) => inRanges(config.auth.trustedProxies));

/** Without the port that some proxies add, and with IPv4 written as IPv4. */
const plain = (address: string): string =>
  address.replace(/^\[(.*)\](:\d+)?$/, '$1').replace(/^(?:::ffff:)?(\d+\.\d+\.\d+\.\d+)(:\d+)?$/i, '$1');

/** The caller's address. X-Forwarded-For is read from the right, and only as far as `auth.trustedProxies` wrote it. */
export function sourceAddress(agent: Agent, request: IncomingMessage): string {
  let source = plain(request.socket.remoteAddress ?? 'unknown');
  const forwarded = request.headers['x-forwarded-for'];
  if (typeof forwarded !== 'string') return source;
  for (const hop of forwarded.split(',').toReversed()) {
    const address = plain(hop.trim());
    if (!proxiesOf(agent)(source) || !isIP(address)) break;
    source = address;
  }
  return source;
}
