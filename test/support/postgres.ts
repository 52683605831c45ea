import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../../cli/dev/embedded-postgres.ts';

/** A PostgreSQL of its own, in a temporary folder that goes with it. */
export async function startOwnPostgres(settings?: Record<string, string>) {
  const folder = await mkdtemp(join(tmpdir(), 'avails-test-'));
  await chmod(folder, 0o755);
  const options = { directory: join(folder, 'data'), password: 'test', settings };
  let server = await startPostgres(options);
  const { url } = server;
  return {
    url,
    async restart() {
      await server.stop();
      server = await startPostgres({ ...options, port: Number(new URL(url).port) });
    },
    async [Symbol.asyncDispose]() {
      await server.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/** The server that AVAILS_TEST_POSTGRES names, or else one of its own that does not wait for the disk. */
export async function testPostgres() {
  const url = process.env.AVAILS_TEST_POSTGRES;
  return url
    ? { url, [Symbol.asyncDispose]: async () => {} }
    : startOwnPostgres({ fsync: 'off', max_connections: '400' });
}
