import { isDeepStrictEqual } from 'node:util';
import type { Condition, TenantStatus } from '../../crds/tenant/status.ts';
import { tolerate } from '../kube/api-error.ts';
import type { KubeClient } from '../kube/client.ts';
import type { Informer } from '../kube/informer.ts';
import type { CachedResource } from '../watch/resources.ts';
import type { Verdict } from './outcome.ts';

const MAX_MESSAGE = 2000;

/** A status that steps add to, and that is written once. What no step reached stays as it was. */
export class StatusDraft {
  readonly fields: Omit<TenantStatus, 'conditions'>;
  readonly #resource: CachedResource;
  readonly #conditions: Map<string, Condition>;

  constructor(resource: CachedResource) {
    const { conditions = [], ...fields } = resource.status;
    this.#resource = resource;
    this.fields = { ...fields, observedGeneration: resource.generation };
    this.#conditions = new Map(conditions.map((condition) => [condition.type, condition]));
  }

  /** As it was before this reconcile. */
  previous(type: string): Condition | undefined {
    return this.#resource.status.conditions?.find((condition) => condition.type === type);
  }

  /** `undefined` is Unknown. */
  set(type: string, holds: boolean | undefined, reason: string, message: string): void {
    const status = holds === undefined ? 'Unknown' : holds ? 'True' : 'False';
    const previous = this.previous(type);
    this.#conditions.set(type, {
      type,
      status,
      reason,
      message: message.slice(0, MAX_MESSAGE).toWellFormed(),
      observedGeneration: this.#resource.generation,
      lastTransitionTime:
        previous?.status === status
          ? previous.lastTransitionTime
          : new Date().toISOString().replace(/\.\d+/, ''),
    });
  }

  conclude({ outcome, reason, message }: Verdict): void {
    this.set('Ready', outcome === 'success', reason, message);
    const abnormal = {
      Reconciling: outcome === 'waiting' || outcome === 'error',
      Stalled: outcome === 'stalled',
    };
    for (const [type, holds] of Object.entries(abnormal)) this.set(type, holds, reason, holds ? message : '');
  }

  /** Writes nothing when nothing changed. */
  async write(client: KubeClient, cache: Informer<CachedResource>): Promise<void> {
    // Through JSON, which drops what a step cleared.
    const status: unknown = JSON.parse(
      JSON.stringify({ ...this.fields, conditions: [...this.#conditions.values()] }),
    );
    if (isDeepStrictEqual(status, this.#resource.status)) return;
    const patch = [
      // One made again under the same name must not inherit this.
      { op: 'test', path: '/metadata/uid', value: this.#resource.uid },
      { op: 'add', path: '/status', value: status },
    ];
    const stored = await client.patch(cache.kind, this.#resource, patch, 'status').catch(tolerate(404));
    if (stored) cache.observe(stored);
  }
}
