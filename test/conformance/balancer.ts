import { once } from 'node:events';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { setDefaultCACertificates } from 'node:tls';
import { loopbackCertificate } from './certificate.ts';

// AdCP lets a seller name its brand.json only by an HTTPS URL, so the balancer ends TLS, as an Ingress does.
const certificate = loopbackCertificate();
setDefaultCACertificates([certificate.cert]);

/** Sends each request to the next replica in turn, so that a read seldom meets the replica that took its write. */
export async function startBalancer() {
  const ports: number[] = [];
  let turn = 0;
  const server = createServer(certificate, (request, response) => {
    const { method, url: path, headers } = request;
    const port = ports[turn++ % ports.length];
    const upstream = forward({ host: '127.0.0.1', port, method, path, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    request.pipe(upstream.on('error', () => response.destroy()));
  }).listen(0, '127.0.0.1');
  server.keepAliveTimeout = 600_000;
  await once(server, 'listening');
  return {
    url: `https://127.0.0.1:${(server.address() as AddressInfo).port}`,
    ports,
    close: () => server.close().closeAllConnections(),
  };
}
