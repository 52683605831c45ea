import type { KubeClient } from '../kube/client.ts';
import type { Informer } from '../kube/informer.ts';
import { SECRET } from '../kube/kinds.ts';
import { keyOf } from '../kube/object.ts';
import type { Address, Stored } from '../kube/object.ts';
import { summariseChild } from './children.ts';
import type { Child } from './children.ts';
import { subject } from './dependencies.ts';

export interface Secret extends Child {
  type?: string;
  values: Record<string, string>;
}

/** The values of the Secrets that tenants use. Of any other Secret the operator sees only metadata. */
export class SecretReader {
  readonly #client: KubeClient;
  readonly #metadata: Informer<Child>;
  readonly #known = new Map<string, Secret>();

  constructor(client: KubeClient, metadata: Informer<Child>) {
    this.#client = client;
    this.#metadata = metadata;
  }

  /** Only the API server is believed when it comes to absence: the watch may lag behind a new Secret. */
  async read(address: Address): Promise<Secret | undefined> {
    const known = this.#known.get(subject('Secret', keyOf(address)));
    if (known && known.resourceVersion === this.#metadata.get(keyOf(address))?.resourceVersion) return known;
    const stored = await this.#client.get(SECRET, address);
    return stored && this.remember(stored);
  }

  remember(stored: Stored): Secret {
    const { data = {}, type } = stored as Stored & { data?: Record<string, string>; type?: string };
    const values = Object.entries(data).map(
      ([key, value]) => [key, Buffer.from(value, 'base64').toString()] as const,
    );
    const secret = {
      ...summariseChild(stored),
      appliedFields: undefined,
      type,
      values: Object.fromEntries(values),
    };
    this.#known.set(subject('Secret', keyOf(secret)), secret);
    return secret;
  }

  forget(unused: string): void {
    this.#known.delete(unused);
  }
}
