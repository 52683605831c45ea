import type { KevelConnection } from '../../../crds/adapters/kevel.ts';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { dryRunId, isDryRunId } from '../markers.ts';
import { createVendorHttp } from '../vendor-http.ts';
import type { VendorHttp, VendorReply } from '../vendor-http.ts';

/** A number, except for what a dry run did not create. */
export type KevelId = number | string;

export interface Entity {
  Id: KevelId;
  IsActive?: boolean | null;
  IsArchived?: boolean | null;
  IsDeleted?: boolean | null;
  [field: string]: unknown;
}

const PAGE_SIZE = 500;

function explain({ body }: VendorReply): string | undefined {
  if (typeof body === 'string') return body;
  const { message, Error: error } = (body ?? {}) as Record<string, unknown>;
  return [message, error].find((words) => typeof words === 'string');
}

export const toKevelId = (id: string): KevelId => (/^\d+$/.test(id) ? Number(id) : id);

export const oldestFirst = <T extends Entity>(entities: T[]): T[] =>
  entities.toSorted((a, b) => Number(a.Id) - Number(b.Id));

/** Kevel's management API. Deleted objects, and those of a dry run, read as missing. */
export class KevelApi {
  readonly http: VendorHttp;

  constructor({ baseUrl, requestsPerSecond }: KevelConnection, apiKey: string) {
    this.http = createVendorHttp({
      vendor: 'Kevel',
      baseUrl,
      rateLimit: { requests: requestsPerSecond, seconds: 1 },
      credentials: () => ({ headers: { 'X-Adzerk-ApiKey': apiKey } }),
      explain,
    });
  }

  async get<T extends Entity>(call: AdapterCall, kind: string, id: KevelId): Promise<T | undefined> {
    if (isDryRunId(id)) return undefined;
    const found = await this.http.find<T>(call, {
      method: 'GET',
      path: `/v1/${kind}/${encodeURIComponent(id)}`,
    });
    return found?.IsDeleted ? undefined : found;
  }

  /** With `form`, the path is one of the searches. */
  async *pages<T extends Entity>(
    call: AdapterCall,
    path: string,
    form?: Record<string, string>,
  ): AsyncIterable<T[]> {
    if (path.split('/').some(isDryRunId)) return;
    for (let [page, last] = [1, 1]; page <= last; page++) {
      const { items, totalPages } = await this.http.send<{ items?: T[]; totalPages?: number }>(call, {
        method: form ? 'POST' : 'GET',
        path,
        query: { page, pageSize: PAGE_SIZE },
        form,
        write: false,
      });
      last = totalPages ?? 1;
      yield (items ?? []).filter(({ IsDeleted }) => !IsDeleted);
    }
  }

  async list<T extends Entity>(call: AdapterCall, path: string, form?: Record<string, string>): Promise<T[]> {
    return (await Array.fromAsync(this.pages<T>(call, path, form))).flat();
  }

  /** `ourId` names the object in a dry run. */
  create<T extends Entity>(call: AdapterCall, path: string, json: object, ourId = 'new'): Promise<T> {
    return this.http.send<T>(call, {
      method: 'POST',
      path,
      json,
      dryRunReply: { ...json, Id: dryRunId(ourId) },
    });
  }

  /** Kevel deletes with a GET. */
  async remove(call: AdapterCall, path: string): Promise<void> {
    await this.http.find(call, { method: 'GET', path: `${path}/delete`, write: true });
  }
}
