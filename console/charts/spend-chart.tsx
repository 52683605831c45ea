import type { ReactNode } from 'react';
import type { DayTotal } from '../../agent/admin/types.ts';
import { count, dayText, moneyText } from '../format.ts';

const GRID_LINES = 4;

/** The smallest round step whose grid holds the highest bar. */
function stepFor(highest: number): number {
  const power = 10 ** Math.floor(Math.log10(highest / GRID_LINES));
  return power * ([1, 1.5, 2, 2.5, 4, 5].find((factor) => factor * power * GRID_LINES >= highest) ?? 10);
}

/** Bars for the eye, and the same figures as a table for a screen reader. */
export function SpendChart({ days }: { days: DayTotal[] }): ReactNode {
  const currency = days[0]?.spend.currency ?? '';
  const step = stepFor(Math.max(GRID_LINES, ...days.map(({ spend }) => Number(spend.amount))));
  const levels = Array.from({ length: GRID_LINES + 1 }, (_, index) => (GRID_LINES - index) * step);
  const labelled = new Set([days[0], days[Math.floor((days.length - 1) / 2)], days.at(-1)]);
  return (
    <div className="padded">
      <div className="chart" aria-hidden>
        <div className="scale">
          {levels.map((level) => (
            <span key={level}>{moneyText({ amount: String(level), currency }, 'short')}</span>
          ))}
        </div>
        <div className="plot">
          {days.map(({ day, spend, impressions }) => (
            <div key={day} className="day">
              <span
                className="bar"
                style={{ height: `${(100 * Number(spend.amount)) / (step * GRID_LINES)}%` }}
              />
              <span className="tip">
                {dayText(day)}: {moneyText(spend, 'coins')}, {count(impressions)} impressions
              </span>
            </div>
          ))}
        </div>
        <div className="days">
          {[...labelled].map((total) => total && <span key={total.day}>{dayText(total.day)}</span>)}
        </div>
      </div>
      <div className="unseen">
        <table aria-label="Spend by day">
          <tbody>
            {days.map(({ day, spend }) => (
              <tr key={day}>
                <th scope="row">{dayText(day)}</th>
                <td>{moneyText(spend, 'coins')}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
