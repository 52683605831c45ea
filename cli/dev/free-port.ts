import { once } from 'node:events';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Resolves to the port, or for 0 to any that is free. Rejects when it is taken. */
export async function freePort(port = 0): Promise<number> {
  await using server = createServer();
  await once(server.listen(port, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}
