import { stringify } from 'yaml';
import { z } from 'zod';
import { ADAPTER_KINDS, adapterConfig, adapterConfigSpec } from '../../../crds/adapter-config.ts';
import { API_VERSION, objectName } from '../../../crds/fields.ts';
import { useAdServer } from '../../ad-server.ts';
import type { Agent } from '../../agent.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import {
  browseInventory,
  inventoryStatus,
  requestInventorySync,
  suggestProduct,
} from '../../sales/catalogue/inventory.ts';
import { existing, valid } from '../http/problem.ts';
import { paging, reference } from './fields.ts';
import { formSchemaOf } from './form-schemas.ts';
import { route } from './route.ts';

const TEST_TIMEOUT_MS = 20_000;

async function testConnection(agent: Agent): Promise<{ ok: boolean; message: string }> {
  if (!agent.adServer.checkConnection)
    return { ok: true, message: 'This adapter has no connection to test.' };
  try {
    const use = { signal: AbortSignal.timeout(TEST_TIMEOUT_MS) };
    await useAdServer(agent, 'checkConnection', use, async (server, call) => server.checkConnection?.(call));
    return { ok: true, message: 'The ad server answered and accepted the credentials.' };
  } catch (err) {
    agent.log.warn({ err }, 'The connection test failed.');
    // Only an adapter's own errors are known to hold no secret.
    return {
      ok: false,
      message: isAdapterError(err) ? err.message : "The test failed. The agent's log says why.",
    };
  }
}

export const adServerRoutes = {
  'GET /ad-server': route('Viewer', {}, async ({ agent: { adapter, config } }) => ({
    name: adapter.name,
    kind: config.adapter.kind,
    dryRun: config.adapter.dryRun,
    sync: config.adapter.sync,
    capabilities: adapter.capabilities,
  })),

  'POST /ad-server/test': route('Admin', {}, async ({ agent, principal }) => {
    const result = await testConnection(agent);
    agent.audit.note({
      operation: 'adapter.tested',
      principal,
      error: result.ok ? undefined : result.message,
    });
    return result;
  }),

  'GET /ad-server/schemas': route('Viewer', {}, async () => ({
    items: ADAPTER_KINDS.map((kind) => ({ kind, schema: formSchemaOf(adapterConfigSpec.shape[kind]) })),
  })),

  /** Checks settings and writes them out. Nothing is applied: that is the cluster's business. */
  'POST /ad-server/config': route(
    'Admin',
    { name: objectName, spec: z.record(z.string(), z.unknown()) },
    async ({ agent }, { name, spec }) => {
      const metadata = { name, namespace: agent.config.namespace };
      const resource = { apiVersion: API_VERSION, kind: 'AdapterConfig', metadata, spec };
      valid(adapterConfig, resource);
      // Kubernetes reads YAML 1.1, in which a bare "no" is a boolean.
      return { yaml: stringify(resource, { version: '1.1' }) };
    },
  ),

  'GET /inventory/status': route('Viewer', {}, ({ agent }) => inventoryStatus(agent)),

  'GET /inventory': route(
    'Viewer',
    { ...paging, kind: reference.optional(), search: reference.optional() },
    async ({ agent }, query) => {
      const { items, cursor } = await browseInventory(agent, query);
      return { items, next: cursor };
    },
  ),

  'GET /inventory/suggestion': route('Viewer', { kind: reference, id: reference }, async ({ agent }, key) =>
    existing(await suggestProduct(agent, key), `product to suggest for ${key.kind} ${key.id}`),
  ),

  'POST /inventory/sync': route('Admin', {}, ({ agent, principal }) =>
    requestInventorySync(agent, principal),
  ),
};
