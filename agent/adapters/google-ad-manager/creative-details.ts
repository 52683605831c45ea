import type { AdapterCall } from '../../model/ad-server/contract.ts';
import { AdapterError, isAdapterError } from '../../model/ad-server/errors.ts';
import type { AdCreative } from '../../model/ad-server/records.ts';
import { refusal } from './failures.ts';
import { withMacros } from './macros.ts';

const LONGEST_URL = 1024;

/** The files that Ad Manager hosts, by how they begin. */
const SIGNATURES = { png: '\x89PNG', jpeg: '\xff\xd8\xff', gif: 'GIF8', zip: 'PK\x03\x04' };

const rejection = ({ id }: AdCreative, why: string): AdapterError =>
  refusal('CREATIVE_REJECTED', `Creative ${id} ${why}.`);

function mediaUrlOf(creative: AdCreative): string {
  if (creative.mediaUrl) return creative.mediaUrl;
  throw rejection(creative, `needs a URL: Ad Manager takes no inline ${creative.kind}`);
}

function shortUrl(creative: AdCreative, url: string): string {
  const translated = withMacros(url);
  if (translated.length <= LONGEST_URL) return translated;
  throw rejection(creative, `has a URL longer than the ${LONGEST_URL} characters that Ad Manager takes`);
}

const destinationOf = (creative: AdCreative): object =>
  creative.clickUrl
    ? { destinationUrl: shortUrl(creative, creative.clickUrl) }
    : { destinationUrlType: 'NONE' };

const trackersOf = (creative: AdCreative): string[] =>
  creative.impressionTrackers.map((url) => shortUrl(creative, url));

function vastInfoOf(creative: AdCreative): object {
  if (!creative.durationSeconds) throw rejection(creative, 'needs a duration');
  return {
    duration: `${creative.durationSeconds}s`,
    trackingUrls: trackersOf(creative).map((url) => ({ conversionEvent: 'CREATIVE_VIEW', url })),
    ...destinationOf(creative),
  };
}

async function download(call: AdapterCall, creative: AdCreative): Promise<{ type: string; asset: object }> {
  const { bytes, contentType } = await call
    .download(mediaUrlOf(creative))
    .catch((error: Error & { reason?: string }) => {
      if (isAdapterError(error)) throw error;
      const kind = error.reason === 'refused' || error.reason === 'too_large' ? 'permanent' : 'retry';
      throw new AdapterError(kind, `Creative ${creative.id} could not be downloaded: ${error.message}`, {
        code: 'CREATIVE_INACCESSIBLE',
      });
    });
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const [known] =
    Object.entries(SIGNATURES).find(([, start]) => file.toString('latin1', 0, 4).startsWith(start)) ?? [];
  const assetByteArray = call.dryRun ? `(${file.length} bytes)` : file.toString('base64');
  return {
    type: known ?? contentType,
    asset: { assetByteArray, fileName: `${creative.contentHash}.${known}` },
  };
}

async function imageDetails(call: AdapterCall, creative: AdCreative): Promise<object> {
  const shared = { ...destinationOf(creative), thirdPartyImpressionTrackingUrls: trackersOf(creative) };
  const { type, asset } = await download(call, creative);
  // The file may have twice the pixels of its slot.
  if (['png', 'jpeg', 'gif'].includes(type))
    return { imageCreative: { ...shared, primaryImageAsset: asset, overrideSize: true } };
  if (!type.startsWith('image/')) throw rejection(creative, `is not an image, but ${type}`);
  return { imageRedirectCreative: { ...shared, imageUrl: shortUrl(creative, mediaUrlOf(creative)) } };
}

async function html5Details(call: AdapterCall, creative: AdCreative): Promise<object> {
  const { type, asset } = await download(call, creative);
  if (type !== 'zip') throw rejection(creative, `is not a zip archive, but ${type}`);
  if (creative.clickUrl)
    call.log.warn(
      { creativeId: creative.id },
      "Ad Manager takes an HTML5 ad's landing page from its clickTag only.",
    );
  const thirdPartyImpressionTrackingUrls = trackersOf(creative);
  return {
    html5Creative: {
      html5Asset: asset,
      overrideSize: true,
      safeFrameCompatible: true,
      thirdPartyImpressionTrackingUrls,
    },
  };
}

/** A buyer's script runs in a SafeFrame, apart from the publisher's page. */
function tagDetails(creative: AdCreative): object {
  if (!creative.markup) throw rejection(creative, 'has no tag');
  return {
    thirdPartyCreative: {
      snippet: withMacros(creative.markup),
      safeFrameCompatible: true,
      thirdPartyImpressionTrackingUrls: trackersOf(creative),
      ...destinationOf(creative),
    },
  };
}

/** The one field of a creative that says what kind it is, and holds its content. */
export async function detailsOf(call: AdapterCall, creative: AdCreative): Promise<object> {
  switch (creative.kind) {
    case 'image':
      return imageDetails(call, creative);
    case 'html5':
      return html5Details(call, creative);
    case 'display_tag':
      return tagDetails(creative);
    case 'video_vast':
      return {
        vastRedirectCreative: {
          vastXmlUrl: withMacros(mediaUrlOf(creative)),
          vastRedirectType: 'LINEAR',
          ...vastInfoOf(creative),
        },
      };
    case 'video_hosted':
      return { videoCreative: { sourceUrl: mediaUrlOf(creative), vastInfo: vastInfoOf(creative) } };
    case 'audio_hosted':
      return { audioCreative: { sourceUrl: mediaUrlOf(creative), vastInfo: vastInfoOf(creative) } };
    default:
      throw rejection(creative, `is ${creative.kind}, which cannot be booked on Ad Manager`);
  }
}
