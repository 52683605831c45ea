import { perAgent } from '../../agent.ts';
import { selectSessions } from '../../store/console-sessions.ts';
import type { SessionOwner } from '../../store/console-sessions.ts';

/** Anyone can send a cookie. Lookups share one query at a time, so a flood of them leaves the pool to buyers. */
export const sessionFinder = perAgent(({ db }) => {
  let last: Promise<unknown> = Promise.resolve();
  let next: { hashes: string[]; found: Promise<Map<string, SessionOwner>> } | undefined;
  return async (hash: string): Promise<SessionOwner | undefined> => {
    if (!next) {
      const hashes: string[] = [];
      const found = last.then(() => {
        next = undefined;
        return selectSessions(db, hashes);
      });
      [next, last] = [{ hashes, found }, found.catch(() => {})];
    }
    next.hashes.push(hash);
    return (await next.found).get(hash);
  };
});
