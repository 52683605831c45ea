import type { BroadstreetProduct } from '../../../crds/adapters/broadstreet.ts';
import type { AdPackage } from '../../model/ad-server/records.ts';
import { isEvenRotation } from '../display-creative.ts';
import { invalid, unsupported } from '../refusals.ts';
import { lastSecondOf, localTime } from './time.ts';

export type BroadstreetPackage = AdPackage<BroadstreetProduct>;

const WEIGHTS = { Remnant: 0, Low: 0.5, Default: 1, High: 1.5, Sponsorship: 127 };

export function weightOf({ settings, pricingModel, guaranteed }: BroadstreetPackage): number {
  return WEIGHTS[
    settings.weight ?? (pricingModel === 'flat_rate' ? 'Sponsorship' : guaranteed ? 'High' : 'Default')
  ];
}

export function checkRotation(pkg: AdPackage): void {
  if (!isEvenRotation(pkg))
    throw unsupported('creative_assignments', 'Broadstreet rotates creatives evenly, and takes no weights.');
}

export function checkPackage(pkg: BroadstreetPackage): void {
  checkRotation(pkg);
  const [targeted] = Object.entries(pkg.targeting).find(([, value]) => value !== undefined) ?? [];
  if (targeted)
    throw unsupported(`targeting_overlay.${targeted}`, `Broadstreet cannot target by ${targeted}.`);
  if (pkg.pricingModel === 'flat_rate') return;
  if (pkg.pricingModel !== 'cpm')
    throw unsupported('pricing_option_id', `Broadstreet cannot price by ${pkg.pricingModel}.`);
  if (pkg.pacing === 'front_loaded')
    throw unsupported('pacing', 'Broadstreet paces even or asap, not front_loaded.');
  // Broadstreet could take a cap of 0 for no cap.
  if (!pkg.goal) throw invalid('budget', 'The budget does not pay for one impression.');
}

export function termsOf(pkg: BroadstreetPackage, timeZone: string): Record<string, unknown> {
  return {
    start_date: localTime(Date.parse(pkg.startTime), timeZone),
    end_date: localTime(lastSecondOf(pkg), timeZone),
    ...(pkg.goal !== undefined && {
      max_impression_count: pkg.goal,
      impression_max_type: 'cap',
      pacing_type: pkg.pacing === 'asap' ? 'asap' : 'even',
    }),
    // An archived campaign keeps serving unless it is paused too.
    paused: pkg.paused || pkg.canceled,
    archived: pkg.canceled,
  };
}
