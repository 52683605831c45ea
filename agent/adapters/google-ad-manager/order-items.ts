import { AdapterError } from '../../model/ad-server/errors.ts';
import type { AdServerIds } from '../../model/ad-server/records.ts';
import { dryRunId, isDryRunId, isMarked, notOnAdServer } from '../markers.ts';
import { quote } from './api.ts';
import type { Api } from './api.ts';
import { termsOf } from './line-item-draft.ts';
import type { Terms } from './line-item-draft.ts';
import { idOf, oldestFirst } from './resources.ts';
import type { Buy, LineItem, Package } from './resources.ts';

const inStatus =
  (...statuses: string[]) =>
  ({ status, archived }: LineItem): boolean =>
    !archived && statuses.includes(status);

export const isServing = inStatus('READY', 'DELIVERING', 'DELIVERY_EXTENDED');
export const isPaused = inStatus('PAUSED', 'PAUSED_INVENTORY_RELEASED');
export const isUnapproved = inStatus('DRAFT', 'PENDING_APPROVAL', 'DISAPPROVED');
export const isInactive = inStatus('INACTIVE');

export interface Line {
  pkg: Package;
  item: LineItem;
}

/** An order's line items as last read. Actions answer with nothing, so each is followed by another read. */
export class OrderItems {
  readonly api: Api;
  readonly name: string;
  readonly #ids: AdServerIds;
  all: LineItem[] = [];

  private constructor(api: Api, ids: AdServerIds) {
    this.api = api;
    this.name = api.name('orders', ids.orderId);
    this.#ids = ids;
  }

  static async read(api: Api, ids: AdServerIds): Promise<OrderItems> {
    const items = new OrderItems(api, ids);
    await items.refresh();
    return items;
  }

  /** A buy that was booked in a dry run has no order. Its line items are imagined, so that writes can be logged. */
  static async toChange(api: Api, ids: AdServerIds, held: Buy): Promise<OrderItems> {
    const items = await OrderItems.read(api, ids);
    if (!isDryRunId(ids.orderId)) return items;
    if (!api.call.dryRun) throw notOnAdServer('Ad Manager', 'order', ids.orderId);
    for (const pkg of held.packages.filter(({ id, canceled }) => ids.packages[id] && !canceled))
      items.#imagine(termsOf(pkg, pkg.startTime, api.call.tenant.timeZone), pkg.paused ? 'PAUSED' : 'READY');
    return items;
  }

  #imagine(terms: Terms, status: string): void {
    this.all.push({
      ...terms,
      status,
      name: this.api.name('lineItems', dryRunId(terms.externalLineItemId ?? '')),
    });
  }

  async refresh(): Promise<void> {
    if (isDryRunId(this.#ids.orderId)) return;
    this.all = oldestFirst(await this.api.list<LineItem>('lineItems', `order = ${quote(this.name)}`));
  }

  isBooked(packageId: string): boolean {
    return Object.hasOwn(this.#ids.packages, packageId);
  }

  /** By the stored id, which is all that an imported buy has. Until there is one, by the id that we gave it. */
  of(packageId: string): LineItem | undefined {
    if (this.isBooked(packageId))
      return this.all.find((item) => idOf(item) === this.#ids.packages[packageId]);
    const ours = this.all.filter(({ externalLineItemId }) => externalLineItemId === packageId);
    return ours.find(({ archived }) => !archived) ?? ours[0];
  }

  linesOf(packages: Package[]): Line[] {
    return packages.flatMap((pkg) => {
      const item = this.of(pkg.id);
      return item ? [{ pkg, item }] : [];
    });
  }

  /** Left by a request that timed out and arrived late. A copy that a person made has another name. */
  duplicatesOf(packages: Package[]): LineItem[] {
    return this.linesOf(packages).flatMap(({ pkg, item }) =>
      this.all.filter((other) => other !== item && isMarked(other.displayName, pkg.id) && !other.stats),
    );
  }

  idsOf(packages: Package[]): AdServerIds {
    const found = this.linesOf(packages).map(({ pkg, item }) => [pkg.id, idOf(item)]);
    return { ...this.#ids, packages: { ...this.#ids.packages, ...Object.fromEntries(found) } };
  }

  async add(drafts: Terms[]): Promise<void> {
    if (!drafts.length) return;
    const requests = drafts.map((draft) => ({
      parent: this.api.root,
      lineItem: { ...draft, order: this.name },
    }));
    await this.api.createAll('lineItems', requests);
    if (this.api.call.dryRun) for (const draft of drafts) this.#imagine(draft, 'DRAFT');
    else
      await this.#confirm('create', () =>
        drafts.every(({ externalLineItemId = '' }) => this.of(externalLineItemId)),
      );
  }

  /** `done` says whether the action took effect on an item. */
  async act(
    verb: string,
    items: LineItem[],
    done: (item: LineItem) => boolean,
    options?: object,
  ): Promise<void> {
    if (!items.length) return;
    await this.api.act('lineItems', verb, items, options);
    const names = new Set(items.map(({ name }) => name));
    if (!this.api.call.dryRun) await this.#confirm(verb.toLowerCase(), () => this.among(names).every(done));
  }

  among(names: Set<string>): LineItem[] {
    return this.all.filter(({ name }) => names.has(name));
  }

  async #confirm(what: string, done: () => boolean): Promise<void> {
    await this.refresh();
    if (!done())
      throw new AdapterError('retry', `Ad Manager does not yet show the request to ${what} line items.`);
  }
}
