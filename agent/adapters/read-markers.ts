import type { MarkedOrder } from '../model/ad-server/reconciler.ts';

/** What `markedName` put last in a name. */
export const markerIn = (name: string | null | undefined): string | undefined =>
  /\[([^[\]]+)\]$/.exec(name ?? '')?.[1];

/** The id that ends a name, if it is one that we make for that kind of thing. */
export function idIn(name: string | null | undefined, prefix: 'mb' | 'pkg'): string | undefined {
  const marker = markerIn(name);
  return marker && isIdOf(prefix, marker) ? marker : undefined;
}

export const isIdOf = (prefix: 'mb' | 'pkg', id: string): boolean =>
  id.startsWith(`${prefix}_`) && /^[a-z]+_[0-9a-f-]{32,36}$/.test(id);

export const isDomain = (text: string): boolean =>
  text.length <= 253 && /^[a-z\d-]+(\.[a-z\d-]+)+$/.test(text);

/** The reverse of `labelOf`. Nothing for a label that someone has rewritten, or that `markedName` may have cut. */
export function readLabel(label: string, wholeName: string): Pick<MarkedOrder, 'brandDomain' | 'poNumber'> {
  const [domain = '', ...words] = label.split(' ');
  if (!isDomain(domain) || wholeName.length >= 200) return {};
  return { brandDomain: domain, poNumber: words.join(' ') || undefined };
}
