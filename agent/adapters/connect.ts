import { z } from 'zod';
import { unsellableParts } from '../../crds/adapters/sellable.ts';
import { secretValue } from '../../crds/agent-config.ts';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { adServerSettingsOf } from '../../crds/tenant/product.ts';
import type { Adapter, AdServer } from '../model/ad-server/contract.ts';
import { loadAdapter } from './registry.ts';

export interface ConnectedAdapter {
  adapter: Adapter;
  server: AdServer;
}

function parse(schema: z.ZodType, settings: unknown, what: string): unknown {
  const { data, error } = schema.safeParse(settings);
  if (error) throw new Error(`${what} are not valid:\n${z.prettifyError(error)}`);
  return data;
}

/** Throws on any bad setting. There is no falling back to the simulator. */
export async function connectAdapter(config: AgentConfig): Promise<ConnectedAdapter> {
  const adapter = await loadAdapter(config.adapter);
  const { kind, connection } = config.adapter;
  const settings = kind === 'custom' ? (connection as { settings: unknown }).settings : connection;
  for (const product of config.products) {
    parse(
      adapter.productSchema,
      adServerSettingsOf(product, config.inventoryProfiles),
      `The adServer settings of product ${product.id}`,
    );
    const [part] = unsellableParts(product, config.adapter, adapter.capabilities);
    if (part) throw new Error(`Product ${product.id}, ${part.path.join('.')}: ${part.message}`);
  }
  const parsed = parse(adapter.connectionSchema, settings, `The settings of adapter ${adapter.name}`);
  return { adapter, server: adapter.connect(parsed, { secret: (ref) => secretValue(config, ref) }) };
}
