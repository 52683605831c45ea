import type { AdCreative, AdPackage } from '../model/ad-server/records.ts';
import { invalid, unsupported } from './refusals.ts';

const escaped = (text: string): string => text.replaceAll(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** For ad servers whose creatives have no field for impression trackers: they go into a tag as pixels. */
export function withTrackersInTag(creative: AdCreative, link = creative.clickUrl): AdCreative {
  const { kind, mediaUrl, width, height, impressionTrackers } = creative;
  if (impressionTrackers.length === 0 || !(kind === 'image' ? mediaUrl : creative.markup)) return creative;
  const size = width && height ? ` width="${width}" height="${height}"` : '';
  const image = `<img src="${escaped(mediaUrl ?? '')}"${size} alt="${escaped(creative.name)}">`;
  const linked = link
    ? `<a href="${escaped(link)}" target="_blank" rel="noopener sponsored">${image}</a>`
    : image;
  const pixels = impressionTrackers.map(
    (url) => `<img src="${escaped(url)}" width="1" height="1" alt="" style="position:absolute">`,
  );
  const markup = [kind === 'image' ? linked : creative.markup, ...pixels].join('');
  return { ...creative, kind: 'display_tag', markup, mediaUrl: undefined, impressionTrackers: [] };
}

/** A tag given by its URL becomes the script element that loads it. */
export function withTagAsMarkup(creative: AdCreative): AdCreative {
  if (creative.kind !== 'display_tag' || creative.markup || !creative.mediaUrl) return creative;
  return {
    ...creative,
    markup: `<script src="${escaped(creative.mediaUrl)}"></script>`,
    mediaUrl: undefined,
  };
}

/** What a display ad server is given: an image to link to, or markup. */
export function displayContent(
  vendor: string,
  creative: AdCreative,
): { imageUrl: string } | { markup: string } {
  const { id, kind, mediaUrl, markup } = creative;
  if (kind !== 'image' && kind !== 'display_tag')
    throw unsupported('format_kind', `Creative ${id} is ${kind}, and ${vendor} takes image and display_tag.`);
  if (creative.impressionTrackers.length > 0)
    throw unsupported('assets', `${vendor} has no place for the impression trackers of creative ${id}.`);
  if (kind === 'image' && mediaUrl) return { imageUrl: mediaUrl };
  if (kind === 'display_tag' && markup) return { markup };
  throw invalid('assets', `Creative ${id} has no ${kind === 'image' ? 'image' : 'tag'}.`);
}

/** What a package should serve, by the ad server's id, with its weight. A weight of 0 means assigned but paused. */
export function rotationOf(pkg: AdPackage): Map<string, number> {
  const rotation = new Map<string, number>();
  // Two creatives with the same content are one on the ad server.
  for (const { adServerId, weight = 100 } of pkg.creatives)
    if (weight > 0) rotation.set(adServerId, (rotation.get(adServerId) ?? 0) + weight);
  return rotation;
}

export const isEvenRotation = (pkg: AdPackage): boolean =>
  new Set(pkg.creatives.map(({ weight = 100 }) => weight).filter((weight) => weight > 0)).size <= 1;

/** Whether a creative that does not serve on a package was taken off by staff. */
export const isLeftToStaff = ({ creatives }: AdPackage, adServerId: string | number): boolean =>
  creatives.some((creative) => creative.unchanged && creative.adServerId === String(adServerId));
