import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = '/sys/fs/cgroup';

function layout() {
  const own = /^\d+:memory:(.*)$/m.exec(readFileSync('/proc/self/cgroup', 'utf8'))?.[1];
  return own === undefined
    ? { parent: ROOT, limit: 'memory.max', swap: 'memory.swap.max', peak: 'memory.peak' }
    : {
        parent: join(ROOT, 'memory', own),
        limit: 'memory.limit_in_bytes',
        swap: 'memory.swappiness',
        peak: 'memory.max_usage_in_bytes',
      };
}

/** A cgroup, v1 or v2, in which the kernel kills what outgrows the limit, as in a pod. Needs root. */
export function limitMemory(mebibytes: number) {
  const { parent, limit, swap, peak } = layout();
  const folder = join(parent, `avails-bench-${process.pid}`);
  mkdirSync(folder);
  writeFileSync(join(folder, limit), String(mebibytes * 2 ** 20));
  if (existsSync(join(folder, swap))) writeFileSync(join(folder, swap), '0');
  return {
    /** Joins before Node starts, because V8 sizes its heap by the limit. */
    launcher: ['/bin/sh', '-c', 'echo $$ > "$0" && exec "$@"', join(folder, 'cgroup.procs')],
    peakMiB: () => Number(readFileSync(join(folder, peak), 'utf8')) / 2 ** 20,
    [Symbol.dispose]: () => rmdirSync(folder),
  };
}
