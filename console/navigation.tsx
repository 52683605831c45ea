import { useSyncExternalStore } from 'react';
import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { queryString } from './api.ts';

const BASE = '/admin';

function subscribe(listener: () => void): () => void {
  addEventListener('popstate', listener);
  return () => removeEventListener('popstate', listener);
}

export function navigate(to: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', BASE + to);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Without the base, and with no trailing slash: the overview's is empty. */
export const usePath = (): string =>
  useSyncExternalStore(subscribe, () => location.pathname.slice(BASE.length).replace(/\/+$/, ''));

type Filters = Partial<Record<string, string>>;

const filtersOf = (search: string): Filters => Object.fromEntries(new URLSearchParams(search));

/** Filters live in the address, so that a view can be shared and survives a reload. */
export function useFilters(): [Filters, (changes: Filters) => void] {
  const path = usePath();
  // From the address as it is then, because a search box calls this a moment after it was drawn.
  const change = (changes: Filters): void =>
    navigate(path + queryString({ ...filtersOf(location.search), ...changes }), { replace: true });
  return [filtersOf(useSyncExternalStore(subscribe, () => location.search)), change];
}

export function Link({ to, ...props }: { to: string } & ComponentProps<'a'>): ReactNode {
  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
  }
  return <a {...props} href={BASE + to} onClick={follow} />;
}
