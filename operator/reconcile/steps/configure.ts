import { adapterConfig } from '../../../crds/adapter-config.ts';
import type { AdapterConfig } from '../../../crds/adapter-config.ts';
import { agentSecretRefs, checkPair, findSecretRefs, toAgentConfig } from '../../../crds/agent-config.ts';
import type { AgentConfig } from '../../../crds/agent-config.ts';
import { keyOf } from '../../kube/object.ts';
import { digest } from '../../render/digest.ts';
import { urlOf } from '../../render/routes.ts';
import { subject } from '../../watch/dependencies.ts';
import { ADAPTER_CONFIG } from '../../watch/resources.ts';
import { stalled } from '../outcome.ts';
import { readReferences } from '../references.ts';
import { blaming } from '../run.ts';
import type { Run } from '../run.ts';
import { invalid, validate } from '../validate.ts';

export interface Configuration {
  config: AgentConfig;
  /** A digest of the Secret values that `workload.env` names. */
  environment: string;
  /** Changes only when a person changes the resources or their Secrets, never with the operator's release. */
  sources: unknown;
}

async function readAdapter(run: Run): Promise<AdapterConfig> {
  const { name } = run.tenant.spec.adapterRef;
  const { namespace } = run.resource;
  run.dependOn(subject('AdapterConfig', keyOf({ namespace, name })));
  const stored = run.operator.caches.adapterConfigs.get(keyOf({ namespace, name }));
  if (!stored) throw stalled('AdapterConfigMissing', `AdapterConfig ${name} does not exist in ${namespace}.`);
  const adapter = validate(adapterConfig, ADAPTER_CONFIG, stored);
  const problems = checkPair(run.tenant, adapter);
  if (problems.length > 0) throw invalid(`With AdapterConfig ${name}, this Tenant`, problems);
  await readReferences(run, findSecretRefs(adapter.spec));
  return adapter;
}

export async function configure(run: Run): Promise<Configuration> {
  const { tenant, status } = run;
  const adapter = await blaming(run, 'AdapterReady', () => readAdapter(run));
  status.set('AdapterReady', undefined, 'Checking', 'The migration Job checks that the adapter loads.');
  const variables = (tenant.spec.workload.env ?? []).flatMap(
    ({ valueFrom }) => valueFrom?.secretKeyRef ?? [],
  );
  const valueOf = await readReferences(run, [...agentSecretRefs(tenant, adapter), ...variables]);
  const config = { ...toAgentConfig(tenant, adapter, valueOf), url: urlOf(tenant) };
  const environment = digest(variables.map(valueOf));
  return { config, environment, sources: [tenant.metadata, adapter.metadata, config.secrets, environment] };
}
