import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/cli.ts';

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

/**
 * The time as agents see it. A test can pass days of a flight, and can stop the clock, so that figures which move
 * with it are compared exactly. PostgreSQL keeps the real time.
 */
export function startClock(offsetMs: number) {
  const folder = scratchFolder();
  const file = join(folder.path, 'clock.json');
  let stoppedAt: number | undefined;
  const now = () => stoppedAt ?? Date.now() + offsetMs;
  const publish = () => renameSync(folder.write('next', JSON.stringify({ stoppedAt, offsetMs })), file);
  publish();
  return {
    now,
    /** Node's argument for a process that follows this clock. */
    preload: `--import=${import.meta.resolve('./clock-preload.ts')}?${new URLSearchParams({ file }).toString()}`,
    inDays: (days: number) => new Date(now() + days * DAY_MS).toISOString(),
    skip(ms: number) {
      offsetMs += ms;
      publish();
    },
    /** For reads alone: a write that cannot be carried out would never reach its deadline. */
    async whileStopped<T>(work: () => Promise<T>, at = now()) {
      const resumeAt = now();
      stoppedAt = at;
      publish();
      try {
        return await work();
      } finally {
        [offsetMs, stoppedAt] = [resumeAt - Date.now(), undefined];
        publish();
      }
    },
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}

export type Clock = ReturnType<typeof startClock>;
