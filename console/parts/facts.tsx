import { Fragment } from 'react';
import type { ReactNode } from 'react';
import type { FormatSpec, Money } from '../../agent/admin/types.ts';
import { formatText, inWords, moneyText } from '../format.ts';
import { Time } from './time.tsx';

/** Labels and values. A value that is missing leaves its label out too. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  const given = Object.entries(of).filter(
    ([, value]) => value !== undefined && value !== null && value !== false && value !== '',
  );
  return (
    <dl className="facts">
      {given.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

const isMoney = (value: object): value is Money =>
  Object.keys(value).length === 2 &&
  'amount' in value &&
  'currency' in value &&
  /^-?[\d.]+$/.test(String(value.amount)) &&
  /^[A-Z]{3}$/.test(String(value.currency));

const isInstant = (text: string): boolean =>
  /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/.test(text) && !Number.isNaN(Date.parse(text));

const isFormat = (value: unknown): value is FormatSpec =>
  isObject(value) &&
  typeof value.kind === 'string' &&
  Object.entries(value).every(
    ([key, size]) =>
      key === 'kind' || (/^(width|height|durationSeconds)$/.test(key) && typeof size === 'number'),
  );

/** PostgreSQL hands keys back by length. These are put first again, in the order in which people read them. */
const LEADING = [
  'action',
  'changed',
  'id',
  'name',
  'description',
  'advertiser',
  'status',
  'start',
  'end',
  'pricingModel',
  'rate',
  'goal',
  'budget',
];
const rankOf = ([key]: [string, unknown]): number =>
  LEADING.includes(key) ? LEADING.indexOf(key) : LEADING.length;

/** Any JSON, laid out for a person. All of it is text, never a link: buyers write some of it. */
export function detail(value: unknown): ReactNode {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'string') return isInstant(value) ? <Time at={value} as="full" /> : value;
  if (typeof value === 'number') return String(value);
  if (!isObject(value) || Object.keys(value).length === 0) return undefined;
  if (Array.isArray(value)) {
    if (!value.some(isObject)) return value.join(', ');
    const formats = value.filter(isFormat);
    if (formats.length === value.length) return formats.map(formatText).join(', ');
    return (
      <ul className="records">
        {value.map((item, index) => (
          <li key={index}>{detail(item)}</li>
        ))}
      </ul>
    );
  }
  if (isMoney(value)) return moneyText(value);
  // A key with a digit in it is an id, and must stay as it is written.
  const labelled = Object.entries(value)
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .map(([key, item]) => [/\d/.test(key) ? key : inWords(key), detail(item)]);
  return <Facts of={Object.fromEntries(labelled) as Record<string, ReactNode>} />;
}
