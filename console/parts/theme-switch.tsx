import type { ReactNode } from 'react';
import { Icon } from './icon.tsx';

const KEY = 'avails-theme';

/** With no choice stored, the system's applies. */
export function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? '';
}

function flip(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (localStorage.getItem(KEY) ?? system) === 'dark' ? 'light' : 'dark';
  if (next === system) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, next);
  applyTheme();
}

export function ThemeSwitch(): ReactNode {
  const label = 'Switch between light and dark';
  return (
    <button type="button" className="button quiet" aria-label={label} title={label} onClick={flip}>
      <Icon name="contrast" />
    </button>
  );
}
