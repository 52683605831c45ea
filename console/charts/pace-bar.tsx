import type { ReactNode } from 'react';
import type { Pace } from '../../agent/admin/types.ts';
import { percent } from '../format.ts';

/** Off by more than a tenth of what is due, and by more than a flight's first hours can explain. */
export function verdictOf({ done, due }: Pace): 'behind' | 'ahead' | 'on_pace' {
  if (Math.abs(done - due) <= Math.max(due / 10, 0.02)) return 'on_pace';
  return done < due ? 'behind' : 'ahead';
}

/** The bar is what was spent. The tick is where an even pace would be. */
export function PaceBar({ pace }: { pace?: Pace }): ReactNode {
  if (!pace) return <small>No delivery reported</small>;
  const share = (value: number): string => `${Math.min(value, 1) * 100}%`;
  return (
    <>
      <span className={verdictOf(pace) === 'behind' ? 'pace warn' : 'pace'} aria-hidden>
        <span className="done" style={{ width: share(pace.done) }} />
        <span className="due" style={{ left: share(pace.due) }} />
      </span>
      <small className="clipped">
        {percent(pace.done)} spent, {percent(pace.due)} due
      </small>
    </>
  );
}
