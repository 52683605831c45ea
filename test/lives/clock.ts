/**
 * Replaces `Date` in this process with one that moves only when told to. Timers and PostgreSQL keep real time.
 * Each reading adds a millisecond, so that two things never happen at the same instant.
 */
export function installClock() {
  let now = 0;
  const read = () => ++now;
  globalThis.Date = new Proxy(Date, {
    construct: (Real, given) => Reflect.construct(Real, given.length > 0 ? given : [read()]),
    get: (Real, name) => (name === 'now' ? read : Reflect.get(Real, name)),
  });
  return {
    /** Never backwards. */
    moveTo: (instant: number) => void (now = Math.max(now, instant)),
    skip: (ms: number) => void (now += ms),
  };
}

export type Clock = ReturnType<typeof installClock>;
