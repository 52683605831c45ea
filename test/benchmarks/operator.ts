// The built operator against a real API server with no kubelet, beside a plain client that writes the same objects.
//   node test/benchmarks/operator.ts [--tenants 1000] [--other-secrets 0] [--json]
// Needs root, Go and Debian, like the cluster tests.
import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const { values: flags } = parseArgs({
  options: {
    tenants: { type: 'string', default: '1000' },
    'other-secrets': { type: 'string', default: '0' },
    json: { type: 'boolean' },
  },
});

function runInCluster() {
  const root = join(import.meta.dirname, '../..');
  process.env.CLUSTER_STATE = join(tmpdir(), 'avails-benchmark-cluster');
  const cluster = (...args: string[]) =>
    execFileSync(join(root, 'test/cluster/node/cluster'), args, { stdio: 'inherit' });
  execFileSync(process.execPath, [join(root, 'scripts/build.ts'), '--if-stale'], { stdio: 'inherit' });
  try {
    cluster('up', '--api-only');
    cluster('exec', process.execPath, ...process.argv.slice(1));
  } finally {
    cluster('down');
  }
}

async function report() {
  const { measure } = await import('./operator/measure.ts');
  const result = await measure(Number(flags.tenants), Number(flags['other-secrets']));
  const { tenants, objects, operatorSeconds, plainSeconds, peakMiB, writesAtRest } = result;
  const lines = [
    `${tenants} tenants, ${objects} objects, ${result.otherSecrets} other Secrets, ${result.concurrency} at a time`,
    `operator       ${operatorSeconds.toFixed(1)} s, ${result.writes} writes, ${result.cpuSeconds.toFixed(1)} s of CPU`,
    `plain client   ${plainSeconds.toFixed(1)} s, ${objects} writes`,
    `ratio          ${(operatorSeconds / plainSeconds).toFixed(2)} (target: 1.5 at most)`,
    `peak memory    ${peakMiB.toFixed(0)} MiB (target: under 200)`,
    `then, and after a restart, ${writesAtRest} writes (target: 0)`,
  ];
  console.log(flags.json ? JSON.stringify(result) : lines.join('\n'));
  process.exit(0);
}

if (process.env.CLUSTER) await report();
else runInCluster();
