import { setTimeout as sleep } from 'node:timers/promises';
import { selectAdvertisers, selectAdvertisersRevision, selectTokens } from '../../store/advertisers.ts';
import type { StoredAdvertiser, StoredToken } from '../../store/advertisers.ts';
import type { Database } from '../../store/database.ts';

/** The longest that a replica goes on believing what it last read. */
export const DIRECTORY_FRESH_MS = 500;
const BETWEEN_CHECKS_MS = 50;

export interface Listing {
  revision: string;
  advertisers: Map<string, StoredAdvertiser>;
  /** By hash. */
  tokens: Map<string, StoredToken>;
}

/**
 * The advertisers and tokens that PostgreSQL holds, in memory. All who need a newer copy share one
 * check, so a flood of unknown tokens takes one connection, at most twenty times a second.
 */
export class AdvertiserDirectory {
  private readonly db: Database;
  private listing?: Listing;
  private confirmedAt = -Infinity;
  private last: Promise<unknown> = Promise.resolve();
  private next?: Promise<Listing>;

  constructor(db: Database) {
    this.db = db;
  }

  /** From memory when that is fresh and has what is wanted. What it lacks may just have been added by another replica. */
  async find<T>(pick: (listing: Listing) => T | undefined): Promise<T | undefined> {
    const fresh = performance.now() - this.confirmedAt < DIRECTORY_FRESH_MS;
    return (fresh && this.listing ? pick(this.listing) : undefined) ?? pick(await this.current());
  }

  /** As of a moment after this call. */
  private current(): Promise<Listing> {
    if (this.next) return this.next;
    const next = this.last.then(() => this.check());
    this.last = next.catch(() => {});
    return (this.next = next);
  }

  private async check(): Promise<Listing> {
    const tooSoonMs = this.confirmedAt + BETWEEN_CHECKS_MS - performance.now();
    if (tooSoonMs > 0) await sleep(tooSoonMs);
    this.next = undefined;
    const startedAt = performance.now();
    const revision = await selectAdvertisersRevision(this.db);
    if (this.listing?.revision !== revision) {
      const [tokens, advertisers] = [await selectTokens(this.db), await selectAdvertisers(this.db)];
      this.listing = {
        revision,
        advertisers: new Map(advertisers.map((advertiser) => [advertiser.id, advertiser])),
        tokens: new Map(tokens.map((token) => [token.hash, token])),
      };
    }
    this.confirmedAt = startedAt;
    return this.listing;
  }
}
