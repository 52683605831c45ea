import { AdcpError } from '../../model/errors.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Manifest, Reading } from '../../model/formats/manifest.ts';
import { assetOf } from '../../model/formats/slots.ts';
import { sortByRole } from './ad-creative.ts';
import type { Roles } from './ad-creative.ts';
import { escapeHtml } from './html.ts';

/** Without `allow-same-origin`, so a buyer's script has no origin, and no cookie or storage of ours. */
export const PREVIEW_SANDBOX = 'allow-scripts allow-popups';

const MOST_FROM_MACROS = 1024 * 1024;

const STYLE =
  'body{margin:0;font:14px/1.4 system-ui,sans-serif}img,video{display:block;max-width:100%}a{color:inherit}pre{white-space:pre-wrap}';

/** Imported creatives have not been through our checks, so a scheme is never taken on trust. */
const href = (url = ''): string => (/^https?:\/\//i.test(url) ? escapeHtml(url) : '');

const link = (url: string | undefined, html: string): string =>
  href(url) ? `<a href="${href(url)}" target="_blank" rel="noopener noreferrer">${html}</a>` : html;

const image = (url: string | undefined, alt: unknown): string =>
  `<img src="${href(url)}" alt="${typeof alt === 'string' ? escapeHtml(alt) : ''}">`;

function nativeCard({ assets }: Reading, { mediaUrl, clickUrl }: Roles): string {
  const text = (slot: string): string => escapeHtml(assetOf('native_in_feed', slot, assets)?.content ?? '');
  const words = `<h3>${text('title')}</h3><p>${text('body_text')}</p><b>${text('cta')}</b>`;
  return `${link(clickUrl, (mediaUrl ? image(mediaUrl, '') : '') + words)}<p><small>Sponsored ${text('advertiser_name')}</small></p>`;
}

/** For what only a player or the ad server can run. */
const described = (what: string, { mediaUrl, markup }: Roles): string =>
  `<p>${what}</p><pre>${link(mediaUrl, escapeHtml(mediaUrl ?? markup ?? ''))}</pre>`;

function bodyOf(reading: Reading): string {
  const roles = sortByRole(reading);
  switch (roles.kind) {
    case 'image':
      return link(roles.clickUrl, image(roles.mediaUrl, reading.main?.alt_text));
    case 'display_tag':
      return roles.markup ?? '';
    case 'video_hosted':
      return `<video controls preload="metadata" src="${href(roles.mediaUrl)}"></video>`;
    case 'audio_hosted':
      return `<audio controls preload="metadata" src="${href(roles.mediaUrl)}"></audio>`;
    case 'native_in_feed':
      return nativeCard(reading, roles);
    case 'html5':
      return described('An HTML5 archive:', roles);
    case 'video_vast':
      return described('A VAST tag:', roles);
    case 'audio_daast':
      return described('A DAAST tag:', roles);
  }
}

function withMacros(html: string, macros: Record<string, string>): string {
  const encode = (value: string): string => encodeURIComponent(value.toWellFormed()).replaceAll("'", '%27');
  let added = 0;
  return html.replaceAll(/\{([A-Z][A-Z0-9_]*)\}/g, (macro, name: string) => {
    if (!Object.hasOwn(macros, name)) return macro;
    const value = encode(macros[name] ?? '');
    // Counted as it grows: a long value in many places would fill the memory before the page could be measured.
    added += value.length;
    if (added > MOST_FROM_MACROS)
      throw new AdcpError(
        'INVALID_REQUEST',
        `Macros can add at most ${MOST_FROM_MACROS} characters to a preview.`,
      );
    return value;
  });
}

/**
 * A page that shows a creative, without its trackers. The ad is in a sandboxed frame of its own, but give the page
 * to a frame with `sandbox={PREVIEW_SANDBOX}` all the same.
 */
export function renderPreview(manifest: Manifest, macros: Record<string, string> = {}): string {
  const reading = readManifest(manifest);
  const body = reading ? withMacros(bodyOf(reading), macros) : '<p>This creative has nothing to show.</p>';
  const head = `<!doctype html><meta charset="utf-8"><title>Ad preview</title><style>${STYLE}</style>`;
  const { width, height } = reading?.format ?? {};
  const size = `width:${width ? `${Number(width)}px` : '100%'};height:${height ? `${Number(height)}px` : '100vh'}`;
  return `${head}<iframe title="Ad" sandbox="${PREVIEW_SANDBOX}" referrerpolicy="no-referrer" style="display:block;border:0;max-width:100%;${size}" srcdoc="${escapeHtml(head + body)}"></iframe>`;
}
