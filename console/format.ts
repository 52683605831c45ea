import type { FormatSpec, Money } from '../agent/admin/types.ts';

const ACRONYMS =
  /\b(ids?|urls?|api|cpm|vcpm|cpc|cpcv|cpv|cpp|ctv|olv|dooh|ooh|tv|vast|daast|html5|po|axe|grps|dma|nuts2|itl\d|uk|us|ca|gb|de|fr|au|fsa|plz|zip)\b/g;

const NAMES = new Map(
  Object.entries({ googleAdManager: 'Google Ad Manager', mock: 'Simulator', oauth: 'OAuth' }),
);

/** `lineItemType` and `line_item_type` both become "Line item type". */
export function inWords(name: string): string {
  const words = name
    .replaceAll(/([a-z\d])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
  const spelled = words.replaceAll(ACRONYMS, (word) => word.toUpperCase().replace(/^(ID|URL|GRP)S$/, '$1s'));
  return NAMES.get(name) ?? spelled.charAt(0).toUpperCase() + spelled.slice(1);
}

export const BUILT_IN_PRINCIPALS: Record<string, string> = {
  'admin-token': 'Admin token',
  yaml: 'Kubernetes resources',
  system: 'Avails',
  anonymous: 'Unknown callers',
};

export const count = (value: number): string => Math.round(value).toLocaleString();

export const percent = (share: number): string => share.toLocaleString(undefined, { style: 'percent' });

const PRECISION = {
  exact: { maximumFractionDigits: 6, trailingZeroDisplay: 'stripIfInteger' },
  coins: {},
  whole: { maximumFractionDigits: 0 },
  short: { notation: 'compact', minimumFractionDigits: 0, maximumFractionDigits: 1 },
} as const;

/** The amount stays a string, which Intl formats exactly. */
export function moneyText({ amount, currency }: Money, precision: keyof typeof PRECISION = 'exact'): string {
  return new Intl.NumberFormat(undefined, { style: 'currency', currency, ...PRECISION[precision] }).format(
    amount as `${number}`,
  );
}

/** A calendar day, which belongs to no zone. */
export const dayText = (day: string): string =>
  new Date(day).toLocaleDateString(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });

export function agoText(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return 'just now';
  const format = new Intl.RelativeTimeFormat('en', { style: 'narrow' });
  if (minutes < 60) return format.format(-minutes, 'minute');
  return minutes < 1440
    ? format.format(-Math.floor(minutes / 60), 'hour')
    : format.format(-Math.floor(minutes / 1440), 'day');
}

export function formatText({
  kind,
  width,
  height,
  durationSeconds,
}: Omit<FormatSpec, 'kind'> & { kind: string }): string {
  return [inWords(kind), width && height && `${width}×${height}`, durationSeconds && `${durationSeconds} s`]
    .filter(Boolean)
    .join(' ');
}
