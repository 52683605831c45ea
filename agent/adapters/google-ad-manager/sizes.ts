import type { FormatSpec } from '../../../crds/tenant/product.ts';
import { refusal } from './failures.ts';
import type { Package, Size } from './resources.ts';

/** For a format that leaves the length open. */
const LONGEST_AD_SECONDS = 120;

const isVideo = ({ kind }: FormatSpec): boolean => kind.startsWith('video_');
const isAudio = ({ kind }: FormatSpec): boolean => kind.startsWith('audio_');
export const playsInPlayer = (format: FormatSpec): boolean => isVideo(format) || isAudio(format);

export const sameSize = (a: Size, b: Size): boolean =>
  a.width === b.width && a.height === b.height && a.sizeType === b.sizeType;

export const distinctSizes = (sizes: Size[]): Size[] =>
  sizes.filter((size, index) => sizes.findIndex((other) => sameSize(size, other)) === index);

export function sizeOf(format: FormatSpec): Size {
  const { width, height } = format;
  if (isAudio(format)) return { width: 1, height: 1, sizeType: 'AUDIO' };
  if (width && height) return { width, height, sizeType: 'PIXEL' };
  return isVideo(format)
    ? { width: 640, height: 480, sizeType: 'PIXEL' }
    : { width: 1, height: 1, sizeType: 'FLUID' };
}

/** Whether the package's line item is for players. It cannot be for pages as well. */
export function isForPlayer({ formats, productId }: Package): boolean {
  if (!formats.some(playsInPlayer)) return false;
  if (formats.every(playsInPlayer)) return true;
  throw refusal(
    'UNSUPPORTED_FEATURE',
    `A package of ${productId} cannot mix display formats with video or audio. Book one package for each.`,
    'format_ids',
  );
}

/** The fields of a line item that say which creatives it takes. */
export function creativeFieldsOf(pkg: Package): {
  creativePlaceholders: { size: Size }[];
  environmentType: string;
  maxVideoCreativeDuration?: string;
} {
  const players = pkg.settings.videoPlayerSizes;
  const sizes = pkg.formats.flatMap((format) =>
    isVideo(format) && players ? players.map((player) => sizeOf({ ...format, ...player })) : [sizeOf(format)],
  );
  const creativePlaceholders = distinctSizes(sizes).map((size) => ({ size }));
  if (!isForPlayer(pkg)) return { creativePlaceholders, environmentType: 'BROWSER' };
  const seconds = Math.max(
    ...pkg.formats.map(({ durationSeconds }) => durationSeconds ?? LONGEST_AD_SECONDS),
  );
  return { creativePlaceholders, environmentType: 'VIDEO_PLAYER', maxVideoCreativeDuration: `${seconds}s` };
}
