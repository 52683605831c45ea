// Loaded with --import, to have an agent tell the time from the file that clock.ts writes.
import { readFileSync } from 'node:fs';

const file = new URL(import.meta.url).searchParams.get('file')!;
const realNow = Date.now;

function now(): number {
  const { stoppedAt, offsetMs } = JSON.parse(readFileSync(file, 'utf8'));
  return stoppedAt ?? realNow() + offsetMs;
}

Date.now = now;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, subclass) =>
    Reflect.construct(target, args.length > 0 ? args : [now()], subclass),
});
