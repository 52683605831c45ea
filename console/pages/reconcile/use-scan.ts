import { useEffect, useState } from 'react';
import type { ScanPage } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import type { ApiError } from '../../api.ts';

export interface Scan {
  /** Those read so far. */
  pages: ScanPage[];
  state: 'idle' | 'running' | 'done';
  error?: ApiError;
  start(this: void): void;
}

/** Reads every page of a comparison. It begins only when asked, because it spends the ad server's quota. */
export function useScan(): Scan {
  const [round, setRound] = useState(0);
  const [scan, setScan] = useState<Omit<Scan, 'start'>>({ pages: [], state: 'idle' });
  useEffect(() => {
    let wanted = round > 0;
    async function read(pages: ScanPage[]): Promise<void> {
      const cursor = pages.at(-1)?.next;
      const done = pages.length > 0 && !cursor;
      if (wanted) setScan({ pages, state: done ? 'done' : 'running' });
      if (wanted && !done) await read([...pages, await api('POST /reconcile', { cursor })]);
    }
    read([]).catch((error: ApiError) => wanted && setScan(({ pages }) => ({ pages, state: 'idle', error })));
    return () => void (wanted = false);
  }, [round]);
  return { ...scan, start: () => setRound((previous) => previous + 1) };
}
