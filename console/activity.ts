import { createContext, useEffect, useState } from 'react';
import type { ChainedEntry } from '../agent/admin/types.ts';
import { api, apiEvents, queryString } from './api.ts';

export interface Activity {
  /** Newest first. Left out until they are read. */
  entries?: ChainedEntry[];
  connected: boolean;
}

const KIND = 'change,violation';
const KEPT = 6;
const RECONNECT_MS = 5000;
/** On a busy agent, pages that follow changes read again this often and no more. */
const REFRESH_MS = 3000;

export const ActivityContext = createContext<Activity>({ connected: false });

function newest(...entries: ChainedEntry[]): ChainedEntry[] {
  const distinct = new Map(entries.map((entry) => [entry.seq, entry]));
  return [...distinct.values()]
    .toSorted((a, b) => b.time.localeCompare(a.time) || b.seq - a.seq)
    .slice(0, KEPT);
}

/** Follows the activity stream while the tab is in view: a browser allows only a few connections to one host. */
export function useActivityStream(): Activity {
  const [entries, setEntries] = useState<ChainedEntry[]>();
  const [connected, setConnected] = useState(false);

  useEffect(() => {
    let source: EventSource | undefined;
    let retry: number | undefined;
    let refresh: number | undefined;
    let refreshedAt = 0;
    const add = (added: ChainedEntry[]): void => setEntries((held = []) => newest(...held, ...added));
    const readLatest = (): Promise<void> =>
      api('GET /audit', { kind: KIND, limit: KEPT }).then(
        ({ items }) => add(items),
        () => {},
      );
    const announce = (): void => {
      refresh ??= window.setTimeout(
        () => {
          [refresh, refreshedAt] = [undefined, Date.now()];
          apiEvents.dispatchEvent(new Event('activity'));
        },
        Math.max(0, refreshedAt + REFRESH_MS - Date.now()),
      );
    };
    const disconnect = (): void => {
      clearTimeout(retry);
      source?.close();
      setConnected(false);
    };
    const connect = (): void => {
      disconnect();
      if (document.hidden) return;
      source = new EventSource(`/api/activity-stream${queryString({ kind: KIND })}`);
      source.addEventListener('open', () => {
        setConnected(true);
        // The stream starts now, so it lacks whatever happened since the page read its data.
        announce();
        void readLatest();
      });
      source.addEventListener('message', ({ data }: MessageEvent<string>) => {
        add([JSON.parse(data) as ChainedEntry]);
        announce();
      });
      source.addEventListener('error', () => {
        setConnected(false);
        // This also finds out whether the session is over.
        void readLatest();
        if (source?.readyState === EventSource.CLOSED) retry = window.setTimeout(connect, RECONNECT_MS);
      });
    };
    connect();
    document.addEventListener('visibilitychange', connect);
    return () => {
      document.removeEventListener('visibilitychange', connect);
      clearTimeout(refresh);
      disconnect();
    };
  }, []);

  return { entries, connected };
}
