import type { AdCreative } from '../../model/ad-server/records.ts';
import type { Entry } from '../by-hand.ts';
import { invalid, unsupported } from '../refusals.ts';
import { dmasOf } from './flight.ts';
import type { TritonPackage } from './flight.ts';

const MEDIA: Partial<Record<string, { containers: string[]; megabytes: number }>> = {
  audio_hosted: { containers: ['mp3', 'wav'], megabytes: 30 },
  video_hosted: { containers: ['mp4'], megabytes: 50 },
};
const SECONDS = { least: 0.75, most: 750 };

/** An extension that is not one of these, or none, says nothing about the file. */
const MEDIA_EXTENSION = /\.(mp3|wav|mp4|m4a|aac|ogg|opus|flac|webm|mov|avi|mkv)$/i;

interface MediaAsset {
  url?: string;
  container_format?: string;
  file_size_bytes?: number;
  duration_ms?: number;
}

/** By what the buyer declared. The file itself is not read. */
export function checkCreative({ id, kind, mediaUrl, assets, durationSeconds }: AdCreative): void {
  const media = MEDIA[kind];
  if (!media)
    throw unsupported('format_kind', `Creative ${id} is ${kind}, and TAP takes hosted audio and video.`);
  if (!mediaUrl) throw invalid('assets', `Creative ${id} has no media file.`);
  const asset = (Object.values(assets).flat() as MediaAsset[]).find(({ url }) => url === mediaUrl) ?? {};
  const container = (
    asset.container_format ?? MEDIA_EXTENSION.exec(URL.parse(mediaUrl)?.pathname ?? '')?.[1]
  )?.toLowerCase();
  if (container && !media.containers.includes(container))
    throw invalid(
      'assets',
      `Creative ${id} is ${container}, and TAP takes ${media.containers.join(' or ')}.`,
    );
  if ((asset.file_size_bytes ?? 0) > media.megabytes * 2 ** 20)
    throw invalid('assets', `Creative ${id} is larger than the ${media.megabytes} MB that TAP takes.`);
  const seconds = asset.duration_ms === undefined ? durationSeconds : asset.duration_ms / 1000;
  if (seconds !== undefined && (seconds < SECONDS.least || seconds > SECONDS.most))
    throw invalid(
      'assets',
      `Creative ${id} lasts ${seconds} s, and TAP takes ${SECONDS.least} to ${SECONDS.most} s.`,
    );
}

export function checkPackage(pkg: TritonPackage, entered?: Entry): void {
  if (pkg.pricingModel !== 'cpm')
    throw unsupported('pricing_option_id', `TAP cannot price by ${pkg.pricingModel}.`);
  if (!pkg.goal) throw invalid('budget', 'The budget does not pay for one impression.');
  for (const field of ['geo_metros', 'geo_metros_exclude'] as const) {
    const code = dmasOf(pkg.targeting[field]).find((value) => !/^[5-8]\d\d$/.test(value));
    if (code !== undefined)
      throw invalid(`targeting_overlay.${field}`, `${code} in ${field} is not a Nielsen DMA code.`);
  }
  // TAP locks these by a delivery status that we cannot read. A flight that has started has certainly reached it.
  const start = Date.parse(String(entered?.start));
  if (!entered || start > Date.now()) return;
  if (start !== Date.parse(pkg.startTime))
    throw unsupported('start_time', 'TAP cannot move the start of a flight that has started.');
  if (entered.netRate !== pkg.rate.amount)
    throw unsupported('bid_price', 'TAP cannot change the rate of a flight that has started.');
}
