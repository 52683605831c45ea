import { digest } from '../render/digest.ts';

export interface DatabaseIdentity {
  database: string;
  /** Owns the schema, and runs migrations. */
  ownerRole: string;
  agentRole: string;
  /** The comment on the database and both roles. Nothing without it is adopted or dropped. */
  marker: string;
}

/** The readable part is cut to leave room in PostgreSQL's 63 bytes; the digest keeps names apart. */
export function identityOf(installation: string, namespace: string, tenant: string): DatabaseIdentity {
  const readable = `${namespace.slice(0, 14)}_${tenant}`.replaceAll('-', '_').slice(0, 33);
  const database = `avails_${readable}_${digest([installation, namespace, tenant], 16)}`;
  return {
    database,
    ownerRole: `${database}_owner`,
    agentRole: `${database}_agent`,
    marker: `avails.dev tenant ${namespace}/${tenant} of installation ${installation}`,
  };
}
