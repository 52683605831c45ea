import { join } from 'node:path';
import { resolveTenants } from '../../../cli/dev/tenants.ts';
import { loadResources } from '../../../cli/files/load.ts';
import { hashToken } from '../../../crds/credentials.ts';
import { startTestAgent } from '../../support/agent.ts';
import { avails, scratchFolder } from '../../support/cli.ts';
import { createDatabase } from '../../support/database.ts';
import { createPrebid } from './source-database.ts';
import type { Rows } from './source-database.ts';

/** A Prebid database, an empty one to move to, and a folder for the files. */
export async function prepareMove(tenants: Record<string, Rows>) {
  const [prebid, database] = [await createPrebid(tenants), await createDatabase({ empty: true })];
  const folder = scratchFolder();
  const out = join(folder.path, 'imported');
  const run = (args: string[], env?: Record<string, string>) =>
    avails(['import', 'prebid', '--from', prebid.url, ...args], { cwd: folder.path, env });
  const read = async () => {
    const resources = await loadResources([out]);
    return { ...resolveTenants(resources)[0]!, resources };
  };

  /** An agent on what was imported. It reaches a fake by its `connection`, with the credentials that were imported. */
  const serve = async (connection: object = {}) => {
    const { config, ownTokens, resources } = await read();
    const { kind } = config.adapter;
    const toFake = Object.entries(connection).filter(([field]) => !field.endsWith('SecretRef'));
    const agent = await startTestAgent({
      database,
      tenant: { ...[...resources.Tenant.values()][0]!.resource.spec, url: undefined },
      adapterConfig: { [kind]: { ...(config.adapter.connection as object), ...Object.fromEntries(toFake) } },
      secrets: config.secrets,
    });
    agent.credentials.advertisers = [...ownTokens].map(([advertiserId, token]) => ({
      advertiserId,
      hash: hashToken(token),
    }));
    return agent;
  };
  const close = async () => {
    folder[Symbol.dispose]();
    await Promise.all([prebid.drop(), database.drop()]);
  };
  return { prebid, database, folder, out, run, read, serve, close, [Symbol.asyncDispose]: close };
}
