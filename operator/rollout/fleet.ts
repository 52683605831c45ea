import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { CONFIG_MAP } from '../kube/kinds.ts';
import { keyOf } from '../kube/object.ts';
import type { Address } from '../kube/object.ts';
import type { Operator } from '../operator.ts';
import { revisionOf } from '../settings.ts';
import { subject } from '../watch/dependencies.ts';
import type { CachedTenant } from '../watch/resources.ts';
import { isAdmitted, membersOf } from './members.ts';
import type { FleetMember } from './members.ts';
import { advance, aims, begin, retarget } from './plan.ts';
import type { Target } from './plan.ts';
import { parseRollout, ROLLOUT_KEY, ROLLOUT_LABEL } from './state.ts';
import type { RolloutState } from './state.ts';

type Parts = Omit<Operator, 'fleet' | 'hosts' | 'secrets'>;

export interface Assignment {
  image: string;
  /** Whether it is this tenant's turn to take what upgrading the operator changes. */
  admitted: boolean;
}

const TICK_MS = 1000;

const addressOf = ({ settings }: Parts): Address => ({
  namespace: settings.namespace,
  name: `${settings.name}-rollout`,
});

/** Runs the rollout that `plan.ts` decides, and says which image each tenant is to have. */
export class Fleet {
  readonly target: Target;
  readonly #operator: Parts;
  /** What the ConfigMap holds. No tenant is admitted before it is written there. */
  #saved: RolloutState | undefined;

  static async load(operator: Parts): Promise<Fleet> {
    const stored = await operator.client.get<{ data?: Record<string, string> }>(
      CONFIG_MAP,
      addressOf(operator),
    );
    return new Fleet(operator, parseRollout(stored?.data?.[ROLLOUT_KEY]));
  }

  private constructor(operator: Parts, saved: RolloutState | undefined) {
    this.#operator = operator;
    this.#saved = saved;
    this.target = { image: operator.settings.agent.image, revision: revisionOf(operator.settings) };
  }

  get state(): RolloutState {
    if (this.#saved && aims(this.#saved, this.target)) return this.#saved;
    return begin(this.target, this.#saved?.stableImage ?? this.target.image, Date.now());
  }

  members(): FleetMember[] {
    return membersOf(this.#operator.caches.tenants.all());
  }

  assign(tenant: CachedTenant, pin: string | undefined): Assignment {
    const { state } = this;
    const admitted = isAdmitted(keyOf(tenant), state);
    return { admitted, image: pin ?? (admitted ? state.image : (tenant.status.image ?? state.stableImage)) };
  }

  async run(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      await this.#tick().catch((err: unknown) =>
        this.#operator.log.warn({ err }, 'The rollout was not saved.'),
      );
      await sleep(TICK_MS, undefined, { signal: stopping }).catch(() => {});
    }
  }

  async #tick(): Promise<void> {
    const [saved, before, now] = [this.#saved, this.state, Date.now()];
    if (before.phase === 'Complete') return;
    const members = this.members();
    const current = saved && !aims(saved, this.target) ? retarget(saved, this.target, members, now) : before;
    const next = advance(current, members, this.#operator.settings.rollout, now);
    if (isDeepStrictEqual(next, saved)) return;
    await this.#save(next);
    await this.#announce(before, next, members);
  }

  async #save(state: RolloutState): Promise<void> {
    const { client, databases, log } = this.#operator;
    const configMap = {
      metadata: { ...addressOf(this.#operator), labels: { [ROLLOUT_LABEL]: 'true' } },
      data: { [ROLLOUT_KEY]: JSON.stringify(state, null, 2), installationId: databases?.installation },
    };
    await client.apply(CONFIG_MAP, configMap);
    this.#saved = state;
    log[state.phase === 'Halted' ? 'error' : 'info'](
      { image: state.image, phase: state.phase },
      `Rollout: ${state.message}`,
    );
  }

  async #announce(before: RolloutState, state: RolloutState, members: FleetMember[]): Promise<void> {
    const { caches, dependencies, announce } = this.#operator;
    // Every waiting tenant's conditions name the phase.
    const woken =
      before.phase === state.phase ? [...state.wave, ...state.excused] : caches.tenants.all().map(keyOf);
    for (const key of woken) dependencies.wake(subject('Tenant', key));
    if (state.phase !== 'Halted' || before.phase === 'Halted') return;
    const failing = members.filter(
      ({ key, readySince }) => state.wave.includes(key) && readySince === undefined,
    );
    const message = `The rollout of ${state.image} is halted.`;
    for (const { key, trouble = "This tenant missed its wave's deadline." } of failing) {
      const tenant = caches.tenants.get(key);
      if (tenant)
        await announce(tenant, {
          type: 'Warning',
          reason: 'RolloutHalted',
          message: `${message} ${trouble}`,
        });
    }
  }
}
