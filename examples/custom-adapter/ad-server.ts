// A toy ad server for adapter.ts to book on. `node ad-server.ts` runs it on port 8900.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface Line {
  order: string;
  slot: string;
  state: 'live' | 'paused' | 'canceled';
  start: string;
  end: string;
  impressions: number;
  banners?: { id: string; weight: number }[];
}

type Reply = [status: number, body: unknown];

export const TOKEN = 'house-ads-example-token';
const SLOTS = ['front-page', 'sports'];

export class HouseAdServer {
  readonly lines = new Map<string, Line>();
  readonly banners = new Map<string, unknown>();
  /** Impressions by line and day. */
  readonly delivery = new Map<string, Record<string, number>>();
  writes = 0;
  /** Tests replace this, to make requests fail. */
  intercept = (apply: () => Reply): Reply => apply();

  private readonly server = createServer((request, response) => void this.serve(request, response));

  /** Returns its URL. */
  async listen(port = 0, host = '127.0.0.1'): Promise<string> {
    await once(this.server.listen(port, host), 'listening');
    return `http://${host}:${(this.server.address() as AddressInfo).port}`;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = 'GET', url = '', headers } = request;
    const body = method === 'GET' ? undefined : await json(request).catch(() => undefined);
    const [status, answer] =
      headers.authorization === `Bearer ${TOKEN}`
        ? this.intercept(() => this.apply(method, url, body))
        : [401, { error: 'Wrong token' }];
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
  }

  private apply(method: string, url: string, body: unknown): Reply {
    const [, collection, id = ''] = url.split('/');
    const found = (value: unknown): Reply => (value ? [200, value] : [404, { error: 'Not found' }]);
    if (method !== 'GET') this.writes++;
    switch (`${method} ${collection}`) {
      case 'GET slots':
        return found(SLOTS);
      case 'GET lines':
        return found(this.lines.get(id));
      case 'GET delivery':
        return found(this.delivery.get(id));
      case 'PUT banners':
        return found(this.banners.set(id, body).get(id));
      case 'PATCH lines': {
        const line = { ...this.lines.get(id), ...(body as Line) };
        if (!SLOTS.includes(line.slot)) return [422, { error: `There is no slot ${line.slot}` }];
        if (line.banners?.some((banner) => !this.banners.has(banner.id)))
          return [422, { error: 'Unknown banner' }];
        return found(this.lines.set(id, line).get(id));
      }
      default:
        return found(undefined);
    }
  }
}

if (import.meta.main) console.log(`The house ad server is at ${await new HouseAdServer().listen(8900)}`);
