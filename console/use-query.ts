import { useEffect, useState } from 'react';
import { api, apiEvents } from './api.ts';
import type { ApiError, Input, Output, RouteName } from './api.ts';

export interface Query<Data> {
  data?: Data;
  error?: ApiError;
  reload(this: void): void;
}

/**
 * Reads a route, and again after each of our own writes. With `live` it also follows other people's changes.
 * What was read stays on show meanwhile.
 */
export function useQuery<Name extends RouteName>(
  name: Name,
  input?: Input<Name>,
  { live = false } = {},
): Query<Output<Name>> {
  const key = JSON.stringify([name, input]);
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ key: string; data?: Output<Name>; error?: ApiError }>();
  const reload = (): void => setRound((previous) => previous + 1);

  useEffect(() => {
    const done = new AbortController();
    for (const event of live ? ['changed', 'activity'] : ['changed'])
      apiEvents.addEventListener(event, reload, { signal: done.signal });
    return () => done.abort();
  }, [live]);

  useEffect(() => {
    let wanted = true;
    api(name, input).then(
      (data) => wanted && setResult({ key, data }),
      (error: ApiError) => wanted && setResult((last) => ({ ...(last?.key === key && last), key, error })),
    );
    return () => void (wanted = false);
  }, [key, round]);

  return { ...(result?.key === key && result), reload };
}

export interface Pages<Data> extends Query<Data> {
  previous?(this: void): void;
  next?(this: void): void;
}

/** A list that is read a page at a time. A change of filter goes back to the first. */
export function usePages<Name extends RouteName>(
  name: Name,
  filter?: Input<Name>,
  options?: { live?: boolean },
): Pages<Output<Name>> {
  const key = JSON.stringify(filter ?? {});
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  if (trail.key !== key) setTrail({ key, cursors: [] });
  const cursors = trail.key === key ? trail.cursors : [];
  const query = useQuery(name, Object.assign({ cursor: cursors.at(-1) }, filter) as Input<Name>, options);
  const { next } = (query.data ?? {}) as { next?: string };
  return {
    ...query,
    previous: cursors.length > 0 ? () => setTrail({ key, cursors: cursors.slice(0, -1) }) : undefined,
    next: next ? () => setTrail({ key, cursors: [...cursors, next] }) : undefined,
  };
}
