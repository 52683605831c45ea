import type { GoogleAdManagerProduct } from '../../../../crds/adapters/google-ad-manager.ts';
import type { Duration, FrequencyCap } from '../../../model/ad-server/records.ts';
import { targetingRefusal } from '../failures.ts';

type Cap = GoogleAdManagerProduct['frequencyCaps'][number];

const SECONDS = { seconds: 1, minutes: 60, hours: 3600, days: 86_400 };

/** Ad Manager counts for each user that it can tell apart: by cookie, device or publisher-provided id. */
const COUNTED = ['individuals', 'devices', 'cookies'];

/** Part of a minute is rounded up, which only makes the cap stricter. */
function capOf(maxImpressions: number, { interval, unit }: Duration): Cap {
  if (unit === 'campaign') return { maxImpressions, timeAmount: 1, timeUnit: 'LIFETIME' };
  const minutes = Math.ceil((interval * SECONDS[unit]) / 60);
  if (minutes % 1440 === 0) return { maxImpressions, timeAmount: minutes / 1440, timeUnit: 'DAY' };
  if (minutes % 60 === 0) return { maxImpressions, timeAmount: minutes / 60, timeUnit: 'HOUR' };
  return { maxImpressions, timeAmount: minutes, timeUnit: 'MINUTE' };
}

/** The product's caps and the buyer's. A period may appear only once, so the lower cap stands. */
export function frequencyCapsOf(settings: GoogleAdManagerProduct, asked: FrequencyCap = {}): object[] {
  const { suppress, max_impressions: most, per, window } = asked;
  if (per && !COUNTED.includes(per))
    throw targetingRefusal(
      'frequency_cap.per',
      `Ad Manager cannot cap frequency for ${per}. Use one of ${COUNTED.join(', ')}.`,
      'UNSUPPORTED_FEATURE',
    );
  if (most && !window) throw targetingRefusal('frequency_cap.window', 'max_impressions needs a window.');
  const caps = [
    ...settings.frequencyCaps,
    ...(suppress?.interval ? [capOf(1, suppress)] : []),
    ...(most && window ? [capOf(most, window)] : []),
  ];
  return [...Map.groupBy(caps, ({ timeAmount, timeUnit }) => `${timeAmount} ${timeUnit}`).values()].map(
    (same) => {
      const { maxImpressions, timeAmount, timeUnit } = same.reduce((a, b) =>
        b.maxImpressions < a.maxImpressions ? b : a,
      );
      return { maxImpressions: String(maxImpressions), timeAmount: String(timeAmount), timeUnit };
    },
  );
}
