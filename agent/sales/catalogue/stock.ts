import { productSpec } from '../../../crds/tenant/product.ts';
import type { ProductSpec } from '../../../crds/tenant/product.ts';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { Database } from '../../store/database.ts';
import { selectProductsSince } from '../../store/products.ts';
import { listingOf } from './listing.ts';
import type { Listing } from './listing.ts';
import { productOf, propertiesOfProduct } from './offer.ts';
import { describeProblems, productProblems } from './problems.ts';
import type { ProductProblem } from './problems.ts';
import { Shelf } from './shelf.ts';

/** A product as its publisher sees it. */
export interface ManagedProduct {
  spec: ProductSpec;
  source: 'yaml' | 'console';
  archived: boolean;
  revision?: number;
  updatedAt?: string;
  /** Why it is not on sale: the adapter or the Tenant has changed since it was saved. */
  problems: ProductProblem[];
}

/** How long discovery may miss another replica's edit. Booking never does. */
const TRUSTED_MS = 1000;

/** One replica's copy of the catalogue: the Tenant's products, and PostgreSQL's beside them. */
class Stock {
  readonly #agent: Agent;
  readonly #products = new Map<string, ManagedProduct>();
  readonly #listings = new Map<string, Listing>();
  #shelf?: Shelf;
  #sorted?: ManagedProduct[];
  #revision = 0;
  #trustedUntil = 0;
  #checking?: Promise<void>;

  constructor(agent: Agent) {
    this.#agent = agent;
    for (const spec of agent.config.products) this.#put({ spec, source: 'yaml', archived: false });
  }

  #put(product: Omit<ManagedProduct, 'problems'>): void {
    const { spec, archived } = product;
    const { config, adapter, log } = this.#agent;
    const malformed = productSpec
      .safeParse(spec)
      .error?.issues.map(({ path, message }) => ({ path, message }));
    const problems = malformed ?? productProblems(spec, config, adapter);
    this.#products.set(spec.id, { ...product, problems });
    this.#listings.delete(spec.id);
    this.#shelf = this.#sorted = undefined;
    if (archived) return;
    if (problems.length > 0)
      return log.warn(
        { productId: spec.id, problems: describeProblems(problems) },
        'A product cannot be sold.',
      );
    this.#listings.set(
      spec.id,
      listingOf(productOf(this.#agent, spec), propertiesOfProduct(this.#agent, spec), spec),
    );
  }

  /** Takes in every edit committed before this call. Inside a transaction, pass it. */
  async refresh(db: Database = this.#agent.db): Promise<void> {
    const startedAt = performance.now();
    const rows = await selectProductsSince(db, this.#revision);
    for (const { spec, archived, revision, updatedAt } of rows) {
      const known = this.#products.get(spec.id);
      // A slower refresh may bring a row that a quicker one has already replaced.
      if (known?.source !== 'yaml' && revision > (known?.revision ?? 0))
        this.#put({ spec, source: 'console', archived, revision, updatedAt: updatedAt.toISOString() });
      this.#revision = Math.max(this.#revision, revision);
    }
    this.#trustedUntil = Math.max(this.#trustedUntil, startedAt + TRUSTED_MS);
  }

  get isOld(): boolean {
    return performance.now() >= this.#trustedUntil;
  }

  async refreshIfOld(): Promise<void> {
    if (!this.isOld) return;
    await (this.#checking ??= this.refresh().finally(() => (this.#checking = undefined)));
  }

  get shelf(): Shelf {
    return (this.#shelf ??= new Shelf([...this.#listings.values()]));
  }

  /** By id, whether on sale or not. */
  get products(): ManagedProduct[] {
    return (this.#sorted ??= [...this.#products.values()].sort((a, b) => (a.spec.id < b.spec.id ? -1 : 1)));
  }

  product(id: string): ManagedProduct | undefined {
    return this.#products.get(id);
  }
}

export const stockOf = perAgent((agent) => new Stock(agent));
