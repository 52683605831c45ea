import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { migrateUp } from '../../../migrations/runner.ts';
import { mcpHeaders } from '../../support/mcp.ts';
import { podEnvironment, startReplica } from '../../support/replica.ts';
import { query, withDatabase } from '../../support/sql.ts';
import { testConfig } from '../../support/tenant.ts';
import { tokenOf } from '../../support/tokens.ts';

export const HEADERS = mcpHeaders(tokenOf('acme'));

export async function post(url: string, body: string) {
  const text = await (await fetch(`${url}/mcp`, { method: 'POST', headers: HEADERS, body })).text();
  if (!isSuccess(text)) throw new Error(`The call failed: ${text.slice(0, 500)}`);
  return text;
}

export const isSuccess = (text: string) => text.includes('"status":"completed"');

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;

/** Resident memory now and at its peak, in MiB. Linux only. */
export function memoryOf(pid: number) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const read = (field: string) => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)![1]) / 1024;
  return { now: read('VmRSS'), peak: read('VmHWM') };
}

/** The example tenant on a new database, from which replicas of the built agent can be started. */
export async function newTenant(postgresUrl: string) {
  const name = `bench_${randomBytes(4).toString('hex')}`;
  await query(postgresUrl, `CREATE DATABASE ${name}`);
  const databaseUrl = withDatabase(postgresUrl, name);
  await migrateUp(databaseUrl);
  const pod = await podEnvironment(testConfig(), databaseUrl);
  return {
    ...pod,
    name,
    databaseUrl,
    start: (launcher?: string[]) => startReplica(pod.variables, { launcher }),
  };
}

export async function startBareExpress(body: string) {
  await using folder = await mkdtempDisposable(join(tmpdir(), 'avails-bench-'));
  await writeFile(join(folder.path, 'body'), body);
  const began = performance.now();
  const child = spawn(
    process.execPath,
    [join(import.meta.dirname, 'bare-express.ts'), join(folder.path, 'body')],
    { stdio: ['ignore', 'pipe', 'inherit'] },
  );
  const [port] = await once(child.stdout, 'data');
  const stop = async () => {
    child.kill('SIGKILL');
    await once(child, 'exit');
  };
  return {
    url: `http://127.0.0.1:${Number(port)}`,
    startMs: performance.now() - began,
    [Symbol.asyncDispose]: stop,
  };
}

/** A measured figure, and the bound that it is to keep. */
export interface Figure {
  name: string;
  measured: string;
  target?: string;
  met?: boolean;
}
