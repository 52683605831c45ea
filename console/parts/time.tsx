import { useEffect, useReducer } from 'react';
import type { ReactNode } from 'react';
import { agoText } from '../format.ts';
import { useSession } from '../session.ts';

const STYLES = {
  day: { dateStyle: 'medium' },
  minute: { dateStyle: 'medium', timeStyle: 'short' },
  second: { dateStyle: 'medium', timeStyle: 'medium' },
  full: { dateStyle: 'medium', timeStyle: 'long' },
} as const;

/** In the tenant's zone, as the ad server and the reports have it. */
export function Time({ at, as = 'minute' }: { at: string; as?: keyof typeof STYLES | 'ago' }): ReactNode {
  const { timeZone } = useSession().user;
  const [, redraw] = useReducer((ticks: number) => ticks + 1, 0);
  useEffect(() => {
    const timer = as === 'ago' ? setInterval(redraw, 30_000) : undefined;
    return () => clearInterval(timer);
  }, [as]);
  const text = (style: keyof typeof STYLES): string =>
    new Date(at).toLocaleString(undefined, { ...STYLES[style], timeZone });
  return (
    <time dateTime={at} title={text('full')}>
      {as === 'ago' ? agoText(at) : text(as)}
    </time>
  );
}
