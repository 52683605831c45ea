import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIPv6 } from 'node:net';
import type { AddressInfo } from 'node:net';
import express from 'express';
import type { NextFunction, Request, Response, Router } from 'express';
import type { Agent } from '../agent.ts';
import { AdcpError } from '../model/errors.ts';
import { unexpectedFailure } from './failure.ts';
import { Refusal } from './http/refusal.ts';
import { sendRestRefusal } from './rest/door.ts';

const TIMEOUTS = {
  headersTimeout: 15_000,
  requestTimeout: 60_000,
  // Longer than any common load balancer's, so that it is never we who close a connection that it is about to use.
  keepAliveTimeout: 620_000,
  connectionsCheckingInterval: 5000,
};

/** A path that is answered ahead of express, to save the busiest door its set-up of each request. */
export interface Shortcut {
  path: string;
  serve(request: IncomingMessage, response: ServerResponse): Promise<void>;
}

export interface Listener {
  url: string;
  serve(agent: Agent, routers: Router[], shortcut?: Shortcut): void;
  /** From now on, each answer tells its client to open a new connection for the next call. */
  shedConnections(): void;
  /** Stops accepting, and waits for the calls in flight, but no longer than this. */
  close(patienceMs: number): Promise<void>;
}

function notFound(_: Request, response: Response): void {
  const message = 'There is no such route. The doors are /mcp, /a2a and those in /api/v1/openapi.json.';
  sendRestRefusal(response, new Refusal(404, new AdcpError('INVALID_REQUEST', message)));
}

/** Express's own handler would answer with a stack trace. */
const lastResort =
  (agent: Agent) =>
  (error: unknown, _: Request, response: Response, _next: NextFunction): void => {
    const refusal =
      error instanceof URIError
        ? new Refusal(400, new AdcpError('INVALID_REQUEST', 'The path is not validly percent-encoded.'))
        : new Refusal(503, unexpectedFailure(agent, error));
    if (response.headersSent) response.destroy();
    else sendRestRefusal(response, refusal);
  };

export async function listen(port: number, host: string | undefined): Promise<Listener> {
  const server = createServer(TIMEOUTS).listen(port, host);
  await once(server, 'listening');
  const unanswered = new Set<ServerResponse>();
  let shedding = false;
  function forget(this: ServerResponse): void {
    unanswered.delete(this);
    if (!server.listening) server.closeIdleConnections();
  }
  return {
    url: `http://${host && isIPv6(host) ? `[${host}]` : (host ?? 'localhost')}:${(server.address() as AddressInfo).port}`,
    serve(agent, routers, shortcut) {
      const app = express().disable('x-powered-by').disable('etag').use(routers, notFound, lastResort(agent));
      server.on('request', (request, response) => {
        if (shedding) response.shouldKeepAlive = false;
        unanswered.add(response.on('close', forget));
        if (shortcut && request.url === shortcut.path)
          shortcut.serve(request, response).catch(() => response.destroy());
        else app(request, response);
      });
    },
    shedConnections() {
      shedding = true;
      for (const response of unanswered) response.shouldKeepAlive = false;
    },
    async close(patienceMs) {
      const deadline = setTimeout(() => server.closeAllConnections(), patienceMs);
      await server[Symbol.asyncDispose]();
      clearTimeout(deadline);
    },
  };
}
