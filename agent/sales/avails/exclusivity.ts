import { AdcpError } from '../../model/errors.ts';
import type { Claim, Party } from './claims.ts';
import { dateAt, datesOf, lengthOf, overlap, spellDays, touched, without } from './days.ts';
import type { Days } from './days.ts';
import { stricter } from './limits.ts';

const MOST_STRETCHES_TOLD = 20;

type Wish = Pick<Claim, 'productId' | 'party' | 'exclusivity' | 'flatRate'>;

/** An agency buys for many brands, and each is an advertiser in AdCP's sense. */
const isSame = (a: Party, b: Party): boolean =>
  a.advertiserId === b.advertiserId && (!a.brand || !b.brand || a.brand === b.brand);

/** `automotive.luxury` and `automotive.electric_vehicles` are rivals. */
const categoriesOf = ({ industries }: Party): string[] =>
  industries.map((industry) => industry.toLowerCase().split('.')[0]!);

/** `maybe` is for a buy whose industry was never stated, which only a person can judge. */
function keepsOut(held: Claim, wish: Wish): 'yes' | 'no' | 'maybe' {
  const level = stricter(held.exclusivity, wish.exclusivity);
  if (held.productId !== wish.productId || level === 'none') return 'no';
  if (isSame(held.party, wish.party)) {
    // A flat rate buys the whole product, which cannot be delivered twice even to one brand.
    const twice = held.party.brand && wish.party.brand && (held.flatRate || wish.flatRate);
    return level === 'exclusive' && twice ? 'yes' : 'no';
  }
  const [theirs, ours] = [categoriesOf(held.party), categoriesOf(wish.party)];
  if (level === 'exclusive' || ours.length === 0) return 'yes';
  // A proposal must stay bookable, whichever industry its buyer then states.
  if (theirs.length === 0) return held.party.brand ? 'maybe' : 'yes';
  return theirs.some((category) => ours.includes(category)) ? 'yes' : 'no';
}

export const rivalsOf = (wish: Wish, claims: Claim[], certainty: 'yes' | 'maybe' = 'yes'): Claim[] =>
  claims.filter((held) => lengthOf(held) > 0 && keepsOut(held, wish) === certainty);

/** Flights clash only where they overlap, so one may begin at the hour at which another ends. */
export const clashes = (wanted: Days[], rivals: Days[]): boolean =>
  wanted.some((days) => rivals.some((rival) => overlap(days, rival) > 0));

/** The whole days that no rival touches. */
export const freeDays = (within: Days, rivals: Days[]): Days[] =>
  without(touched(within), rivals.map(touched));

export const freeDaysView = (free: Days[]): object[] => free.slice(0, MOST_STRETCHES_TOLD).map(datesOf);

/** It names no rival. */
export function takenError(wish: Wish, wanted: Days, rivals: Claim[], field?: string): AdcpError {
  const free = freeDays(wanted, rivals);
  const next = dateAt(freeDays({ from: wanted.to, to: Infinity }, rivals)[0]!.from);
  const byCategory = stricter(wish.exclusivity, ...rivals.map((one) => one.exclusivity)) === 'category';
  const told = free.slice(0, MOST_STRETCHES_TOLD).map(spellDays).join(', ');
  const message = [
    `${wish.productId} is exclusive${byCategory ? ' within an industry' : ''}, and is taken during this flight.`,
    told ? `These of its days are free: ${told}.` : 'None of its days is free.',
    `After it, the first free day is ${next}.`,
  ].join(' ');
  return new AdcpError('PRODUCT_UNAVAILABLE', message, {
    field,
    suggestion:
      byCategory && wish.party.industries.length === 0
        ? 'State the industry, in advertiser_industry or brand.industries, or choose free days.'
        : 'Choose free days, or another product.',
    details: { product_id: wish.productId, free_days: freeDaysView(free), next_free_date: next },
  });
}
