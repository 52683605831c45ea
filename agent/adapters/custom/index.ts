import type { Adapter } from '../../model/ad-server/contract.ts';
import { importAdapterModule } from './import.ts';
import { assertAdapter, assertAdServer } from './shape.ts';

export async function loadCustomAdapter(name: string): Promise<Adapter> {
  const { default: adapter } = await importAdapterModule(name).catch((cause: unknown) => {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`The adapter module ${name} could not be loaded: ${reason}`, { cause });
  });
  assertAdapter(adapter, `The default export of ${name}`);
  return {
    ...adapter,
    connect(connection, environment) {
      const server = adapter.connect(connection, environment);
      assertAdServer(adapter, server);
      return server;
    },
  };
}
