import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, expect, inject, test, vi } from 'vitest';
import { NotOurs } from '../../operator/database/provision.ts';
import { DatabaseMissing, DatabaseServer } from '../../operator/database/server.ts';
import { query, withDatabase } from '../support/sql.ts';

const superuser = inject('postgresUrl');
const installation = randomBytes(6).toString('hex');
const ADMIN = `admin_${installation}`;
const PASSWORDS = { owner: 'owner-password', agent: 'agent-password' };
const FIRST = { existed: false, recheck: false };

const folder = mkdtempSync(join(tmpdir(), 'avails-admin-'));
const adminUrlFile = join(folder, 'url');
const server = new DatabaseServer({ adminUrlFile, source: 'The Secret' }, installation);
const identityOf = (name: string) => server.identityOf({ namespace: installation, name });

beforeAll(async () => {
  // As on a managed service, the administrator is no superuser.
  await query(superuser, `CREATE ROLE ${ADMIN} LOGIN CREATEDB CREATEROLE PASSWORD 'admin-password'`);
  const url = Object.assign(new URL(superuser), {
    username: ADMIN,
    password: '',
    search: 'password=admin-password',
  });
  writeFileSync(adminUrlFile, `${url.href}\n`);
});

afterAll(async () => {
  const ours = [`%${installation}%`];
  for (const { datname } of await query(
    superuser,
    'SELECT datname FROM pg_database WHERE datname LIKE $1',
    ours,
  ))
    await query(superuser, `DROP DATABASE ${datname} WITH (FORCE)`);
  for (const { rolname } of await query(
    superuser,
    'SELECT rolname FROM pg_roles WHERE rolname LIKE $1 ORDER BY 1 DESC',
    ours,
  ))
    await query(superuser, `DROP ROLE ${rolname}`);
  rmSync(folder, { recursive: true });
});

test("[operator.own-database] a tenant's roles reach its database alone, and it can be dropped while in use", async () => {
  const [news, sport] = [identityOf('news'), identityOf('sport')];
  const { owner, agent } = await server.provision(news, PASSWORDS, FIRST);
  await server.provision(sport, PASSWORDS, FIRST);
  expect(`${owner.href} ${agent.href}`).not.toContain('admin');
  await query(owner.href, 'CREATE TABLE buys (id int)');
  await expect(query(agent.href, 'CREATE TABLE more (id int)')).rejects.toThrow('permission denied');
  for (const { href } of [owner, agent])
    await expect(query(withDatabase(href, sport.database), 'SELECT 1')).rejects.toThrow('permission denied');

  const renewed = await server.provision(
    news,
    { owner: 'second', agent: 'second' },
    { existed: true, recheck: false },
  );
  expect(await query(renewed.owner.href, 'SELECT * FROM buys')).toEqual([]);

  const session = new pg.Client(renewed.agent.href).on('error', () => {});
  await session.connect();
  // Only a superuser may end an autovacuum worker that happens to be there. The operator tries again too.
  await vi.waitFor(() => server.drop(news), { timeout: 60_000 });
  await server.drop(news);
  const left = `SELECT datname FROM pg_database WHERE starts_with(datname, $1) UNION SELECT rolname FROM pg_roles WHERE starts_with(rolname, $1)`;
  expect(await query(superuser, left, [news.database])).toEqual([]);
});

test('[operator.marker] a database or role without the marker is neither adopted nor dropped', async () => {
  const [database, role] = [identityOf('database'), identityOf('role')];
  await query(superuser, `CREATE DATABASE ${database.database} OWNER ${ADMIN}`);
  await query(superuser, `CREATE ROLE ${role.agentRole}`);
  for (const identity of [database, role]) {
    await expect(server.provision(identity, PASSWORDS, FIRST)).rejects.toThrow(NotOurs);
    await expect(server.drop(identity)).rejects.toThrow(NotOurs);
  }
  expect(await query(withDatabase(superuser, database.database), 'SELECT 1 AS kept')).toEqual([{ kept: 1 }]);
});

test('[operator.database-missing] a database that vanished is not replaced by an empty one, and a restored one is adopted', async () => {
  const identity = identityOf('lost');
  const again = () => server.provision(identity, PASSWORDS, { existed: true, recheck: true });
  await server.provision(identity, PASSWORDS, FIRST);
  await query(superuser, `DROP DATABASE ${identity.database}`);
  await expect(again()).rejects.toThrow(DatabaseMissing);

  await query(superuser, `CREATE DATABASE ${identity.database} OWNER ${identity.ownerRole}`);
  expect(await query((await again()).agent.href, 'SELECT current_database() AS name')).toEqual([
    { name: identity.database },
  ]);
});

test("an administrator's URL that is missing or wrong is named, and not quoted", async () => {
  const file = join(folder, 'other');
  const provision = () =>
    new DatabaseServer({ adminUrlFile: file, source: 'The Secret' }, installation).provision(
      identityOf('x'),
      PASSWORDS,
      FIRST,
    );
  await expect(provision()).rejects.toThrow(/^The Secret is missing\.$/);
  writeFileSync(file, 'host=db password=hunter2');
  await expect(provision()).rejects.toThrow(/^The Secret is not a postgres:\/\/ URL\.$/);
});
