import { FORMAT_KINDS } from '../../../crds/tenant/product.ts';
import type { FormatKind, FormatSpec } from '../../../crds/tenant/product.ts';

export interface FormatId {
  agent_url: string;
  id: string;
  width?: number;
  height?: number;
  duration_ms?: number;
}

/** The words before and after the size and length in our ids. They follow the standard creative agent's. */
const WORDS: Record<FormatKind, [string, string?]> = {
  image: ['display', 'image'],
  html5: ['display', 'html'],
  display_tag: ['display', 'js'],
  video_hosted: ['video_hosted'],
  video_vast: ['video_vast'],
  audio_hosted: ['audio_hosted'],
  audio_daast: ['audio_daast'],
  native_in_feed: ['native_in_feed'],
};

type Kinds = [FormatKind, ...FormatKind[]];

const DISPLAY: Kinds = ['image', 'html5', 'display_tag'];
const VIDEO: Kinds = ['video_hosted', 'video_vast'];

/** By an id's first word. The first kind is the one meant when nothing else decides. */
const FAMILIES = new Map<string, Kinds>([
  ['display', DISPLAY],
  ['dooh', DISPLAY],
  ['video', VIDEO],
  ['broadcast', VIDEO],
  ['audio', ['audio_hosted', 'audio_daast']],
  ['native', ['native_in_feed']],
]);

const KIND_WORDS = new Map<string, FormatKind[]>([
  ['image', ['image']],
  ['static', ['image']],
  ['html', ['html5']],
  ['html5', ['html5']],
  ['js', ['display_tag']],
  ['tag', ['display_tag']],
  ['hosted', ['video_hosted', 'audio_hosted']],
  ['vast', ['video_vast']],
  ['daast', ['audio_daast']],
]);

const IDLE_WORD =
  /^(standard|dimensions|ctv|(pre|mid|post)(roll)?|roll|spot|16x9|9x16|billboard|landscape|portrait|transit|screen|in|feed|content)$/;

/** Names a format. It is also its `format_option_id`. */
export function idOf({ kind, width, height, durationSeconds }: FormatSpec): string {
  const [before, after] = WORDS[kind];
  const size = (width ?? height) && `${width ?? 'any'}x${height ?? 'any'}`;
  return [before, size, durationSeconds && `${durationSeconds}s`, after].filter(Boolean).join('_');
}

/** What an id says. `display_300x250` leaves the kind open, so that a creative's assets decide. */
export interface NamedFormat extends Omit<FormatSpec, 'kind'> {
  kinds: Kinds;
}

/** Reads an id by its words, whichever agent it is said to be from, as AdCP's own mapping of ids does. */
export function readFormatId(formatId: Omit<FormatId, 'agent_url'>): NamedFormat | undefined {
  const [family = '', ...words] = formatId.id.split('_');
  const kinds = FAMILIES.get(family);
  if (!kinds) return undefined;
  const named: NamedFormat = { kinds };
  for (const word of words.filter((each) => !IDLE_WORD.test(each))) {
    const size = /^([1-9]\d{0,4}|any)x([1-9]\d{0,4}|any)$/.exec(word);
    const kind = KIND_WORDS.get(word)?.find((each) => kinds.includes(each));
    if (size) [named.width, named.height] = [Number(size[1]) || undefined, Number(size[2]) || undefined];
    else if (/^[1-9]\d{0,3}s$/.test(word)) named.durationSeconds = Number.parseInt(word);
    else if (kind) named.kinds = [kind];
    else return undefined;
  }
  return {
    kinds: named.kinds,
    width: named.width ?? formatId.width,
    height: named.height ?? formatId.height,
    durationSeconds: named.durationSeconds ?? secondsOf(formatId.duration_ms),
  };
}

export function parseFormatId(formatId: Omit<FormatId, 'agent_url'>): FormatSpec | undefined {
  const named = readFormatId(formatId);
  return named && formatSpecOf(named.kinds[0], named);
}

/** Leaves out what is unknown, so that two equal formats are equal as JSON too. */
export function formatSpecOf(
  kind: FormatKind,
  { width, height, durationSeconds }: Omit<FormatSpec, 'kind'>,
): FormatSpec {
  return {
    kind,
    ...(width !== undefined && { width }),
    ...(height !== undefined && { height }),
    ...(durationSeconds !== undefined && { durationSeconds }),
  };
}

export const secondsOf = (milliseconds: number | undefined): number | undefined =>
  milliseconds ? Math.max(1, Math.round(milliseconds / 1000)) : undefined;

/** Lower-case host, no default port, no dot segments and no final slash. */
export const canonicalUrl = (url: string): string => (URL.parse(url)?.href ?? url).replace(/\/+$/, '');

export const sameFormatId = (one: FormatId, other: FormatId): boolean =>
  one.id === other.id &&
  canonicalUrl(one.agent_url) === canonicalUrl(other.agent_url) &&
  one.width === other.width &&
  one.height === other.height &&
  one.duration_ms === other.duration_ms;

const MEASURES = ['width', 'height', 'durationSeconds'] as const;

/** Directional: what the offered format fixes, the wanted one must state too. */
export const satisfies = (wanted: NamedFormat, offered: FormatSpec): boolean =>
  wanted.kinds.includes(offered.kind) &&
  MEASURES.every((measure) => offered[measure] === undefined || offered[measure] === wanted[measure]);

/** What either leaves open matches anything, so a template such as `display_image` finds every size. */
export const overlaps = (wanted: NamedFormat, offered: FormatSpec): boolean =>
  wanted.kinds.includes(offered.kind) &&
  MEASURES.every((measure) => !offered[measure] || !wanted[measure] || offered[measure] === wanted[measure]);

/** The fields by which a package narrows its product's formats. */
export interface FormatSelection {
  format_ids?: FormatId[];
  format_option_refs?: Record<string, unknown>[];
  format_kind?: string;
  params?: Record<string, unknown>;
}

export interface OptionRef {
  scope: 'product' | 'publisher';
  format_option_id: string;
  publisher_domain?: string;
}

export const isFormatKind = (kind: unknown): kind is FormatKind => FORMAT_KINDS.includes(kind as FormatKind);
