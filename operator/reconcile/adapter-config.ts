import { adapterConfig } from '../../crds/adapter-config.ts';
import { adapterKindOf, findSecretRefs } from '../../crds/agent-config.ts';
import type { Operator } from '../operator.ts';
import { subject } from '../watch/dependencies.ts';
import { ADAPTER_CONFIG } from '../watch/resources.ts';
import { Stop } from './outcome.ts';
import type { Result } from './outcome.ts';
import { readReferences } from './references.ts';
import type { Pass } from './run.ts';
import { StatusDraft } from './status.ts';
import { validate } from './validate.ts';

/** Says whether the settings are valid and their Secrets exist. Whether the adapter loads is told on each Tenant. */
export function reconcileAdapterConfig(operator: Operator, key: string): Promise<Result> {
  return operator.dependencies.track(subject('AdapterConfig', key), async (dependOn): Promise<Result> => {
    const resource = operator.caches.adapterConfigs.get(key);
    if (!resource || resource.deleting) return { outcome: 'success' };
    const pass: Pass = { operator, resource, status: new StatusDraft(resource), dependOn, againIn: () => {} };
    let outcome: Result['outcome'] = 'success';
    try {
      const adapter = validate(adapterConfig, ADAPTER_CONFIG, resource);
      await readReferences(pass, findSecretRefs(adapter.spec));
      pass.status.conclude({
        outcome,
        reason: 'Valid',
        message: `The ${adapterKindOf(adapter)} settings are valid.`,
      });
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      pass.status.conclude(error);
      outcome = error.outcome;
    }
    await pass.status.write(operator.client, operator.caches.adapterConfigs);
    return { outcome };
  });
}
