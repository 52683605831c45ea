import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../../../cli/dev/embedded-postgres.ts';
import { apply, fromCluster, run } from './cluster.ts';

export const PORT = { direct: 15_432, pooled: 16_432 };

/** Gives servers on the node the DNS name `postgres.NAMESPACE.svc`, for a certificate to name. */
function publish(namespace: string) {
  const ports = Object.entries(PORT).map(([name, port]) => ({ name, port }));
  const metadata = { namespace, name: 'postgres', labels: { 'kubernetes.io/service-name': 'postgres' } };
  const endpoints = [{ addresses: [fromCluster('NODE_IP')] }];
  return apply(
    { apiVersion: 'v1', kind: 'Service', metadata, spec: { ports } },
    {
      apiVersion: 'discovery.k8s.io/v1',
      kind: 'EndpointSlice',
      metadata,
      addressType: 'IPv4',
      endpoints,
      ports,
    },
  );
}

/** A PostgreSQL outside the cluster that takes only TLS from pods, and a PgBouncer in transaction mode before it. */
export async function startOutsidePostgres(namespace: string, pooled: { role: string; password: string }) {
  const host = `postgres.${namespace}.svc`;
  const folder = mkdtempSync(join(tmpdir(), 'avails-outside-'));
  chmodSync(folder, 0o755);
  const file = (name: string) => join(folder, name);
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', file('key')];
  await run('openssl', [
    'req',
    '-x509',
    ...key,
    '-subj',
    '/CN=postgres',
    '-addext',
    `subjectAltName=DNS:${host}`,
    '-out',
    file('cert'),
  ]);
  writeFileSync(file('hba'), 'host all all 127.0.0.1/32 scram-sha-256\nhostssl all all all scram-sha-256\n');
  writeFileSync(file('users'), `"${pooled.role}" "${pooled.password}"\n`);
  writeFileSync(
    file('pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${PORT.direct}
[pgbouncer]
listen_addr = ${fromCluster('NODE_IP')}
listen_port = ${PORT.pooled}
unix_socket_dir =
pool_mode = transaction
default_pool_size = 3
auth_type = scram-sha-256
auth_file = ${file('users')}
client_tls_sslmode = require
client_tls_key_file = ${file('key')}
client_tls_cert_file = ${file('cert')}
`,
  );

  const options = { directory: file('data'), password: 'outside', port: PORT.direct };
  // The first start shows which user the server runs as, and only that user may own the key.
  await (await startPostgres(options)).stop();
  const { uid, gid } = statSync(file('data'));
  chownSync(file('key'), uid, gid);
  const settings = {
    listen_addresses: '*',
    fsync: 'off',
    hba_file: file('hba'),
    ssl: 'on',
    ssl_cert_file: file('cert'),
    ssl_key_file: file('key'),
  };
  const postgres = await startPostgres({ ...options, settings });
  const pooler = spawn('/usr/sbin/pgbouncer', ['--quiet', file('pgbouncer.ini')], {
    uid,
    gid,
    stdio: 'inherit',
  });
  await publish(namespace);
  return {
    host,
    /** A superuser's, from the node. */
    url: postgres.url,
    ca: readFileSync(file('cert'), 'utf8'),
    async stop() {
      pooler.kill('SIGKILL');
      await Promise.all([once(pooler, 'exit'), postgres.stop()]);
      rmSync(folder, { recursive: true });
    },
  };
}
