import { ApiError, hasCode, tolerate } from '../kube/api-error.ts';
import { KubeClient } from '../kube/client.ts';
import type { Selection } from '../kube/client.ts';
import { Connection, loadKubeConfig } from '../kube/connection.ts';
import { CONFIG_MAP } from '../kube/kinds.ts';
import type { Kind, Stored } from '../kube/object.ts';
import { MANAGER } from '../render/metadata.ts';
import { membersOf } from '../rollout/members.ts';
import { progressOf } from '../rollout/progress.ts';
import type { Place } from '../rollout/progress.ts';
import { parseRollout, ROLLOUT_KEY, ROLLOUT_LABEL } from '../rollout/state.ts';
import type { RolloutState } from '../rollout/state.ts';
import { summariseResource, TENANT } from '../watch/resources.ts';
import type { CachedTenant } from '../watch/resources.ts';

export interface TenantReport {
  namespace: string;
  name: string;
  ready: boolean;
  serving: boolean;
  reason: string;
  message: string;
  image?: string;
  schemaVersion?: string;
  /** The reason of its UpToDate condition. */
  upgrade?: string;
  url?: string;
}

export interface FleetReport {
  tenants: TenantReport[];
  rollouts: (RolloutState & { namespace: string; installationId?: string; tenants: Record<Place, number> })[];
}

async function listAll<T>(client: KubeClient, kind: Kind, selection: Selection): Promise<T[]> {
  return (await Array.fromAsync(client.list<T>(kind, selection))).flatMap(({ items }) => items);
}

function reportOf({ namespace, name, status, generation }: CachedTenant): TenantReport {
  const find = (type: string) => status.conditions?.find((condition) => condition.type === type);
  const ready = status.observedGeneration === generation ? find('Ready') : undefined;
  return {
    namespace,
    name,
    ready: ready?.status === 'True',
    serving: find('Available')?.status === 'True',
    reason: ready?.reason ?? 'Pending',
    message: ready?.message ?? 'The operator has not seen its latest change.',
    image: status.image,
    schemaVersion: status.schemaVersion,
    upgrade: find('UpToDate')?.reason,
    url: status.url,
  };
}

export async function readFleet(
  kubeconfig: { file?: string; context?: string },
  { namespace, operatorNamespace }: { namespace?: string; operatorNamespace?: string },
): Promise<FleetReport> {
  const connection = new Connection(loadKubeConfig(kubeconfig));
  const client = new KubeClient(connection, { fieldManager: MANAGER });
  try {
    const tenants = (await listAll<Stored>(client, TENANT, { namespace })).map(summariseResource);
    // Someone who may see only their own tenants still gets those.
    const configMaps = await listAll<Stored & { data?: Record<string, string> }>(client, CONFIG_MAP, {
      namespace: operatorNamespace,
      labelSelector: ROLLOUT_LABEL,
    }).catch(tolerate(403));
    const rollouts = (configMaps ?? []).flatMap(({ metadata, data = {} }) => {
      const state = parseRollout(data[ROLLOUT_KEY]);
      if (!state) return [];
      const { installationId } = data;
      return [
        {
          ...state,
          namespace: metadata.namespace,
          installationId,
          tenants: progressOf(state, membersOf(tenants)),
        },
      ];
    });
    return { tenants: tenants.map(reportOf), rollouts };
  } catch (error) {
    if (hasCode(error, 404))
      throw new Error(`Avails is not installed on ${connection.server}: it has no Tenant kind.`);
    if (error instanceof ApiError) throw error;
    throw new Error(`Cannot reach ${connection.server}: ${(error as Error).message}`);
  } finally {
    connection.close();
  }
}
