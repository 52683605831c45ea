import type { BroadstreetConnection } from '../../../crds/adapters/broadstreet.ts';
import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { dryRunId, isDryRunId } from '../markers.ts';
import { createVendorHttp } from '../vendor-http.ts';
import type { VendorHttp, VendorReply } from '../vendor-http.ts';

/** A number, except for what a dry run did not create. */
export type BroadstreetId = number | string;
type Query = Record<string, BroadstreetId>;

export interface Named {
  id: BroadstreetId;
  name: string;
}

export interface Campaign extends Named {
  start_date?: string | null;
  end_date?: string | null;
  max_impression_count?: number | null;
  weight?: number | string | null;
  /** Running now. */
  active?: boolean;
  archived?: boolean;
  /** Not in the documented response. */
  paused?: boolean;
}

function explain({ body }: VendorReply): string | undefined {
  const { message, errors } = (body ?? {}) as { message?: string; errors?: Record<string, unknown> };
  const fields = Object.entries(errors ?? {}).map(([field, text]) => `${field} ${String(text)}`);
  return message ?? (fields.join('; ') || undefined);
}

/** Broadstreet's documents and its clients disagree on whether a reply is wrapped in its noun. */
const unwrap = <T>(body: unknown, noun: string): T =>
  ((body as Record<string, unknown> | undefined)?.[noun] ?? body) as T;

export const toBroadstreetId = (id: string): BroadstreetId => (/^\d+$/.test(id) ? Number(id) : id);

/** Broadstreet's v1 API. It does not page. What a dry run made reads as missing. */
export class BroadstreetApi {
  readonly http: VendorHttp;
  /** Reports have a limit of their own. */
  readonly reports: VendorHttp;
  readonly networkId: string;
  private readonly timeZone?: string;

  constructor(connection: BroadstreetConnection, token: string) {
    const { baseUrl, requestsPerSecond, reportsPerMinute } = connection;
    const options = {
      vendor: 'Broadstreet',
      baseUrl,
      explain,
      credentials: () => ({ query: { access_token: token } }),
    };
    this.http = createVendorHttp({ ...options, rateLimit: { requests: requestsPerSecond, seconds: 1 } });
    this.reports = createVendorHttp({
      ...options,
      rateLimit: { requests: 2, seconds: 120 / reportsPerMinute },
    });
    this.networkId = connection.networkId;
    this.timeZone = connection.timeZone;
  }

  zoneOf(call: AdapterCall): string {
    return this.timeZone ?? call.tenant.timeZone;
  }

  async list<T = Named>(call: AdapterCall, noun: string, query: Query = {}): Promise<T[]> {
    if (Object.values(query).some(isDryRunId)) return [];
    const body = await this.http.send(call, { method: 'GET', path: `/${noun}s`, query });
    return [unwrap<T | T[] | undefined>(unwrap(body, `${noun}s`), noun) ?? []].flat() as T[];
  }

  /** `ourId` names the object in a dry run. */
  async create<T = Named>(
    call: AdapterCall,
    noun: string,
    query: Query,
    json: object,
    ourId = 'new',
  ): Promise<T> {
    const dryRunReply = { ...json, id: dryRunId(ourId) };
    return unwrap<T>(
      await this.http.send(call, { method: 'POST', path: `/${noun}s`, query, json, dryRunReply }),
      noun,
    );
  }

  async campaign(call: AdapterCall, id: BroadstreetId): Promise<Campaign | undefined> {
    if (isDryRunId(id)) return undefined;
    const path = `/campaigns/${encodeURIComponent(id)}`;
    return unwrap<Campaign | undefined>(await this.http.find(call, { method: 'GET', path }), 'campaign');
  }
}
