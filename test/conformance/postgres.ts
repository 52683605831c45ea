import { chmod, mkdtempDisposable } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../../cli/dev/embedded-postgres.ts';

/** The PostgreSQL that AVAILS_TEST_POSTGRES names, or else a new one. */
export async function startServer() {
  await using stack = new AsyncDisposableStack();
  let url = process.env.AVAILS_TEST_POSTGRES;
  if (!url) {
    const { path } = stack.use(await mkdtempDisposable(join(tmpdir(), 'avails-conformance-')));
    await chmod(path, 0o755);
    const server = await startPostgres({ directory: join(path, 'data'), password: 'test' });
    stack.defer(server.stop);
    url = server.url;
  }
  return Object.assign(stack.move(), { url });
}
