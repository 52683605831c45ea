import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';
import { inWords } from '../format.ts';

const TYPING_MS = 250;

interface FilterProps {
  label: string;
  value?: string;
  onChange(this: void, value: string): void;
}

/** `options` maps each value to its title. The empty value is no filter. */
export function Tabs({
  label,
  value = '',
  options,
  onChange,
}: FilterProps & { options: Record<string, string> }): ReactNode {
  return (
    <div className="tabs" role="group" aria-label={label}>
      {Object.entries(options).map(([option, title]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {title}
        </button>
      ))}
    </div>
  );
}

export const titled = (values: readonly string[]): [string, string][] =>
  values.map((value) => [value, inWords(value)]);

/** As many as one page of the API holds. A link can still filter by one that is past them. */
export const PICKER_PAGE = { limit: 200 };

export function Picker({
  label,
  value = '',
  options,
  onChange,
}: FilterProps & { options: [value: string, title: string][] }): ReactNode {
  const offered = value === '' || options.some(([option]) => option === value);
  return (
    <select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      <option value="">{label}: any</option>
      {!offered && <option>{value}</option>}
      {options.map(([option, title]) => (
        <option key={option} value={option}>
          {title}
        </option>
      ))}
    </select>
  );
}

export function Search({ label, value = '', onChange }: FilterProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => onChange(typed.trim()), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const shown = typed ?? value;
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={shown}
      onChange={({ target }) => setTyped(target.value)}
      onBlur={() => typed?.trim() === value && setTyped(undefined)}
    />
  );
}
