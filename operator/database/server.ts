import { readFile } from 'node:fs/promises';
import pg from 'pg';
import { digest } from '../render/digest.ts';
import type { Settings } from '../settings.ts';
import { identityOf } from './identity.ts';
import type { DatabaseIdentity } from './identity.ts';
import { databaseExists, dropDatabase, provisionDatabase, provisionRoles } from './provision.ts';
import type { Passwords } from './provision.ts';
import { parsePostgresUrl, signInAs, trusting } from './urls.ts';

type PostgresSettings = NonNullable<Settings['postgres']>;

export interface Provisioned {
  owner: URL;
  agent: URL;
  ca?: string;
}

export class ServerNotConfigured extends Error {}
export class DatabaseMissing extends Error {}

/** The PostgreSQL server on which tenants get databases. Its administrator's URL goes no further than here. */
export class DatabaseServer {
  readonly installation: string;
  readonly #settings: PostgresSettings;
  /** What was last made sure of, by database, so that an idle reconcile opens no connection. */
  readonly #verified = new Map<string, string>();

  constructor(settings: PostgresSettings, installation: string) {
    this.#settings = settings;
    this.installation = installation;
  }

  identityOf({ namespace, name }: { namespace: string; name: string }): DatabaseIdentity {
    return identityOf(this.installation, namespace, name);
  }

  /** A database that `existed` is never made again: an empty one would forget what buyers were told. */
  async provision(
    identity: DatabaseIdentity,
    passwords: Passwords,
    { existed, recheck }: { existed: boolean; recheck: boolean },
  ): Promise<Provisioned> {
    const { database, ownerRole, agentRole } = identity;
    const admin = await this.#adminUrl();
    const state = digest([admin.href, passwords]);
    if (recheck || !existed || this.#verified.get(database) !== state) {
      this.#verified.delete(database);
      await this.#connected(admin, async (client) => {
        const exists = await databaseExists(client, identity);
        // Even for a missing database, since restoring it needs them.
        await provisionRoles(client, identity, passwords);
        if (existed && !exists)
          throw new DatabaseMissing(`The database ${database} is gone from the server.`);
        await provisionDatabase(client, identity);
      });
      this.#verified.set(database, state);
    }
    return {
      owner: signInAs(admin, ownerRole, passwords.owner, database),
      agent: signInAs(admin, agentRole, passwords.agent, database),
      ca: this.#settings.caFile && (await readFile(this.#settings.caFile, 'utf8')),
    };
  }

  async drop(identity: DatabaseIdentity): Promise<void> {
    this.#verified.delete(identity.database);
    await this.#connected(await this.#adminUrl(), (client) => dropDatabase(client, identity));
  }

  /** Read each time, so that a rotated password needs no restart. */
  async #adminUrl(): Promise<URL> {
    const { adminUrlFile, source } = this.#settings;
    const text = await readFile(adminUrlFile, 'utf8').catch(() => undefined);
    const url = parsePostgresUrl(text ?? '');
    if (url) return url;
    throw new ServerNotConfigured(
      `${source} ${text === undefined ? 'is missing' : 'is not a postgres:// URL'}.`,
    );
  }

  async #connected(admin: URL, work: (client: pg.Client) => Promise<void>): Promise<void> {
    const client = new pg.Client({
      connectionString: trusting(admin, this.#settings.caFile),
      connectionTimeoutMillis: 5000,
      query_timeout: 120_000,
      application_name: 'avails-operator',
    });
    // The query in flight reports a lost connection.
    client.on('error', () => {});
    await client.connect();
    try {
      await work(client);
    } finally {
      await client.end();
    }
  }
}
