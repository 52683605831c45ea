// Storyboards name public hosts. A process that loads this reaches none of them, and asks no name server.
import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';

const isLoopback = (host: string) => /^(localhost|127(\.\d+){3}|::1|::ffff:127(\.\d+){3})$/.test(host);
const offline = (host: string) =>
  Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: 'ENOTFOUND' });

const { lookup } = dns;
const { lookup: lookupAsync } = dns.promises;
// oxlint-disable-next-line typescript/unbound-method
const { connect } = net.Socket.prototype;

dns.lookup = ((host: string, ...rest: any[]) =>
  isLoopback(host) || net.isIP(host)
    ? (lookup as any)(host, ...rest)
    : process.nextTick(rest.at(-1), offline(host))) as any;

dns.promises.lookup = ((host: string, options: any) =>
  isLoopback(host) || net.isIP(host) ? lookupAsync(host, options) : Promise.reject(offline(host))) as any;

net.Socket.prototype.connect = function (this: net.Socket, ...given: any[]) {
  const [first, second] = given.flat();
  const host = (typeof first === 'object' ? first.host : typeof second === 'string' && second) || 'localhost';
  if (isLoopback(host)) return connect.apply(this, given as any);
  process.nextTick(() => this.destroy(offline(host)));
  return this;
};

syncBuiltinESMExports();
