import { digest } from './digest.ts';

const FITS_A_NAME = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/;
const MAPPED = /-[0-9a-f]{16}$/;

export const agentName = (tenant: string): string => `${tenant}-agent`;
export const consoleName = (tenant: string): string => `${tenant}-console`;
export const adminSecretName = (tenant: string): string => `${tenant}-admin`;
export const keysSecretName = (tenant: string): string => `${tenant}-agent-keys`;
export const databaseSecretName = (tenant: string): string => `${tenant}-agent-database`;
export const credentialsSecretName = (tenant: string): string => `${tenant}-agent-credentials`;
export const configSecretName = (tenant: string, content: unknown): string =>
  `${tenant}-agent-config-${digest(content)}`;

/** An id that looks like a mapped one is mapped too, so that no two ids share a Secret. */
export function tokenSecretName(tenant: string, advertiser: string): string {
  if (FITS_A_NAME.test(advertiser) && !MAPPED.test(advertiser)) return `${tenant}-token-${advertiser}`;
  return `${tenant}-token-${advertiser.toLowerCase().replace(/[^a-z0-9]+/g, '-')}-${digest(advertiser, 16)}`;
}

/** A Job's name becomes a label of its pods, so it has 63 characters at most. */
export const migrationJobName = (tenant: string, inputs: unknown): string =>
  `${tenant.slice(0, 44)}-migrate-${digest([tenant, inputs])}`;
