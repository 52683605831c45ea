import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from './api-error.ts';
import type { KubeClient } from './client.ts';
import { LEASE } from './kinds.ts';
import { microTime } from './object.ts';
import type { Address, Manifest } from './object.ts';

export interface ElectionOptions {
  lease: Address;
  identity: string;
  /** Called after each attempt: with the error, or with nothing when the API server answered. */
  onAttempt(this: void, error?: unknown): void;
}

export interface Leadership {
  /** Fires before any other replica may take over. */
  lost: AbortSignal;
  /** Hands over at once, rather than after the lease runs out. */
  resign(this: void): Promise<void>;
}

interface Lease extends Manifest {
  spec?: {
    holderIdentity?: string;
    leaseDurationSeconds?: number;
    acquireTime?: string;
    renewTime?: string;
    leaseTransitions?: number;
  };
}

const LEASE_SECONDS = 15;
const RENEW_DEADLINE_MS = 10_000;
const RETRY_MS = 2000;
/** For the client that holds an election: one request that hangs must leave time for another. */
export const LEASE_REQUEST_MS = 5000;

/** Returns a function that takes or renews the lease, and says whether it did. */
function candidate(
  client: KubeClient,
  { lease: address, identity, onAttempt }: ElectionOptions,
): () => Promise<boolean> {
  // Expiry is judged by how long the record has stood still here, so clocks need not agree.
  let seen = { version: '', at: 0 };
  // A renewal starts from what was last written, which saves a request when the API server is slow.
  let written: Lease | undefined;
  const claim = async (): Promise<boolean> => {
    const lease = written ?? (await client.get<Lease>(LEASE, address));
    written = undefined;
    const { metadata = address, spec = {} } = lease ?? {};
    const version = lease?.metadata.resourceVersion ?? '';
    if (version !== seen.version) seen = { version, at: performance.now() };
    const ours = spec.holderIdentity === identity;
    const expired = performance.now() - seen.at > (spec.leaseDurationSeconds ?? LEASE_SECONDS) * 1000;
    if (spec.holderIdentity && !ours && !expired) return false;
    const taken = { acquireTime: microTime(), leaseTransitions: (spec.leaseTransitions ?? -1) + 1 };
    const held = { holderIdentity: identity, leaseDurationSeconds: LEASE_SECONDS, renewTime: microTime() };
    const next: Lease = { metadata, spec: { ...(ours ? spec : taken), ...held } };
    written = await (lease ? client.replace<Lease>(LEASE, next) : client.create<Lease>(LEASE, next));
    return true;
  };
  return async () => {
    try {
      const won = await claim();
      onAttempt();
      return won;
    } catch (error) {
      onAttempt(hasCode(error, 409) ? undefined : error);
      return false;
    }
  };
}

/** Resolves on becoming the leader, or with nothing when `signal` fires first. */
export async function campaign(
  client: KubeClient,
  options: ElectionOptions,
  signal: AbortSignal,
): Promise<Leadership | undefined> {
  const claim = candidate(client, options);
  const [lost, resigned] = [new AbortController(), new AbortController()];
  let deadline: NodeJS.Timeout | undefined;
  const hold = async (): Promise<boolean> => {
    const began = performance.now();
    if (!(await claim())) return false;
    clearTimeout(deadline);
    deadline = setTimeout(() => lost.abort(), began + RENEW_DEADLINE_MS - performance.now());
    return true;
  };
  const pause = (until: AbortSignal): Promise<boolean> =>
    sleep(RETRY_MS, true, { signal: until }).catch(() => false);

  while (!(await hold())) if (!(await pause(signal))) return undefined;

  const renewing = (async () => {
    const over = AbortSignal.any([lost.signal, resigned.signal]);
    while (await pause(over)) await hold();
    clearTimeout(deadline);
  })();
  const resign = async (): Promise<void> => {
    resigned.abort();
    await renewing;
    const lease = await client.get<Lease>(LEASE, options.lease);
    if (lease?.spec?.holderIdentity !== options.identity) return;
    const released: Lease = { ...lease, spec: { ...lease.spec, holderIdentity: '' } };
    await client.replace(LEASE, released);
  };
  return { lost: lost.signal, resign };
}
