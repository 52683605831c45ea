import type { GoogleAdManagerConnection } from '../../../crds/adapters/google-ad-manager.ts';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { createVendorHttp } from '../vendor-http.ts';
import type { VendorHttp, VendorRequest } from '../vendor-http.ts';
import type { TokenSource } from './auth.ts';
import { explain, failedWith } from './failures.ts';
import type { Network } from './resources.ts';

const BATCH_SIZE = 100;
const MEMORY_MS = 3_600_000;

/** Filters have no bind variables. Text in one can at worst widen it with `*`, so callers check what they get. */
export const quote = (text: string): string => `"${text.replaceAll(/["\\]/g, '\\$&')}"`;

function inBatches<T>(items: T[], size = BATCH_SIZE): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) =>
    items.slice(n * size, (n + 1) * size),
  );
}

/** What outlives a call. */
export interface Link {
  settings: GoogleAdManagerConnection;
  tokens: TokenSource;
  http: VendorHttp;
  memory: Map<string, { value: unknown; until: number }>;
}

export function createLink(settings: GoogleAdManagerConnection, tokens: TokenSource): Link {
  const http = createVendorHttp({
    vendor: 'Ad Manager',
    baseUrl: `${settings.endpoint ?? 'https://admanager.googleapis.com'}/v1/`,
    rateLimit: { requests: settings.requestsPerSecond, seconds: 1 },
    timeoutSeconds: settings.timeoutSeconds,
    credentials: async () => ({ headers: { authorization: `Bearer ${await tokens.token()}` } }),
    explain,
  });
  return { settings, tokens, http, memory: new Map() };
}

/** One network's REST API, for the length of one adapter call. Paths are full resource names. */
export class Api<Call extends AdapterCall = AdapterCall> {
  readonly call: Call;
  readonly settings: GoogleAdManagerConnection;
  readonly root: string;
  readonly #link: Link;

  constructor(link: Link, call: Call) {
    this.#link = link;
    this.call = call;
    this.settings = link.settings;
    this.root = `networks/${link.settings.networkCode}`;
  }

  name(collection: string, id: string): string {
    return `${this.root}/${collection}/${encodeURIComponent(id)}`;
  }

  async send<T>(request: VendorRequest): Promise<T> {
    const send = (): Promise<T> =>
      this.#link.http.send<T>(this.call, { ...request, path: `/${request.path}` });
    try {
      return await send();
    } catch (error) {
      // A token can be revoked before it expires, and a request that was turned away changed nothing.
      if (!failedWith(error, 'UNAUTHENTICATED')) throw error;
      this.#link.tokens.forget();
      return send();
    }
  }

  get<T>(path: string): Promise<T> {
    return this.send({ method: 'GET', path });
  }

  async *pages<Page extends object>(path: string, query: VendorRequest['query']): AsyncGenerator<Page> {
    let pageToken: string | undefined;
    do {
      const page = await this.send<Page & { nextPageToken?: string }>({
        method: 'GET',
        path,
        query: { pageSize: 1000, ...query, pageToken },
      });
      yield page as Awaited<Page>;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  async list<T>(collection: string, filter?: string, key = collection): Promise<T[]> {
    const pages = this.pages<Record<string, T[] | undefined>>(`${this.root}/${collection}`, { filter });
    return (await Array.fromAsync(pages)).flatMap((page) => page[key] ?? []);
  }

  /** Those whose `field` is one of `values`, asked for a few at a time to keep URLs short. */
  async listAmong<T>(
    collection: string,
    field: string,
    values: string[],
    { where, key }: { where?: string; key?: string } = {},
  ): Promise<T[]> {
    const found: T[] = [];
    for (const batch of inBatches([...new Set(values)], 50)) {
      const among = `IN(${field}, SET(${batch.map(quote).join(', ')}))`;
      found.push(...(await this.list<T>(collection, where ? `${where} AND ${among}` : among, key)));
    }
    return found;
  }

  async createAll(collection: string, requests: object[]): Promise<void> {
    for (const batch of inBatches(requests))
      await this.send({
        method: 'POST',
        path: `${this.root}/${collection}:batchCreate`,
        json: { requests: batch },
      });
  }

  async act(
    collection: string,
    verb: string,
    targets: { name: string }[],
    options: object = {},
  ): Promise<void> {
    for (const names of inBatches(targets.map(({ name }) => name)))
      await this.send({
        method: 'POST',
        path: `${this.root}/${collection}:batch${verb}`,
        json: { names, ...options },
      });
  }

  /** `changes` is keyed by field path. A field that is undefined is cleared. */
  async patch(name: string, changes: Record<string, unknown>, write = true): Promise<void> {
    const json: Record<string, unknown> = { name };
    for (const [path, value] of Object.entries(changes)) {
      const steps = path.split('.');
      const parent = steps.slice(0, -1).reduce((node, step) => (node[step] ??= {}) as typeof json, json);
      parent[steps.at(-1) ?? path] = value;
    }
    const query = { updateMask: Object.keys(changes).join(',') };
    await this.send({ method: 'PATCH', path: name, query, json, write });
  }

  /** For the few facts that seldom change. */
  async remember<T>(key: string, read: () => Promise<T>): Promise<T> {
    const known = this.#link.memory.get(key);
    if (known && known.until > Date.now()) return known.value as T;
    const value = await read();
    if (!this.call.dryRun) this.#link.memory.set(key, { value, until: Date.now() + MEMORY_MS });
    return value;
  }

  network(): Promise<Network> {
    return this.remember('network', () => this.get(this.root));
  }
}
