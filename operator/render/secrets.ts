import type { AgentConfig } from '../../crds/agent-config.ts';
import type { Credentials } from '../../crds/credentials.ts';
import type { Manifest } from '../kube/object.ts';
import { ownedMetadata } from './metadata.ts';
import type { LiveTenant } from './metadata.ts';
import { configSecretName, credentialsSecretName } from './names.ts';

export const CONFIG_DIRECTORY = '/etc/avails/config';
export const CREDENTIALS_DIRECTORY = '/etc/avails/credentials';
export const KEY = {
  config: 'config.json',
  credentials: 'credentials.json',
  ca: 'database-ca.crt',
  url: 'database-url',
  directUrl: 'database-direct-url',
  ownerUrl: 'database-owner-url',
};

export interface DatabaseAccess {
  url: string;
  directUrl?: string;
  /** For the migration Job alone. */
  ownerUrl: string;
  /** Set when it differs from the owner. */
  agentRole?: string;
  ca?: string;
}

export interface SecretManifest extends Manifest {
  data: Record<string, string>;
}

export const encode = (values: Record<string, string | undefined>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [[key, Buffer.from(value).toString('base64')]],
    ),
  );

/** Named by its content, so that an old pod which restarts still finds what it was started with. */
export function renderConfigSecret(
  tenant: LiveTenant,
  config: AgentConfig,
  database: DatabaseAccess,
): SecretManifest {
  const data = encode({
    [KEY.config]: JSON.stringify(config),
    [KEY.url]: database.url,
    [KEY.directUrl]: database.directUrl,
    [KEY.ownerUrl]: database.ownerUrl,
    [KEY.ca]: database.ca,
  });
  return { metadata: ownedMetadata(tenant, configSecretName(tenant.metadata.name, data), 'config'), data };
}

/** One name for good, and no part of the pods' revision: running agents reread it. */
export const renderCredentialsSecret = (tenant: LiveTenant, credentials: Credentials): SecretManifest => ({
  metadata: ownedMetadata(tenant, credentialsSecretName(tenant.metadata.name), 'credentials'),
  data: encode({ [KEY.credentials]: JSON.stringify(credentials) }),
});
