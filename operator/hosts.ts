/** Which tenant holds each host name. The first to ask keeps it until it lets go. */
export class HostClaims {
  readonly #holders = new Map<string, string>();
  readonly #held = new Map<string, string[]>();
  readonly #onRelease: (host: string) => void;

  constructor(onRelease: (host: string) => void) {
    this.#onRelease = onRelease;
  }

  heldBy(tenant: string): string[] {
    return this.#held.get(tenant) ?? [];
  }

  /** Takes those that are free, and returns those that another tenant holds. */
  claim(tenant: string, hosts: string[]): string[] {
    for (const host of hosts) {
      if (this.#holders.has(host)) continue;
      this.#holders.set(host, tenant);
      this.#held.set(tenant, [...this.heldBy(tenant), host]);
    }
    return hosts.filter((host) => this.#holders.get(host) !== tenant);
  }

  keepOnly(tenant: string, hosts: string[]): void {
    const held = this.heldBy(tenant);
    const kept = held.filter((host) => hosts.includes(host));
    if (kept.length > 0) this.#held.set(tenant, kept);
    else this.#held.delete(tenant);
    for (const host of held.filter((candidate) => !kept.includes(candidate))) {
      this.#holders.delete(host);
      this.#onRelease(host);
    }
  }
}
