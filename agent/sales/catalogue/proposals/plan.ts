import { hash, randomUUID } from 'node:crypto';
import type { Buyer } from '../../../model/buyer.ts';
import type { Line, PricingOption, Product } from '../../../model/product.ts';
import type { Listing } from '../listing.ts';
import { readCampaign, spellCampaign } from './campaign.ts';
import type { Campaign } from './campaign.ts';

export interface Plan {
  id: string;
  lines: Line[];
  /** Set once it is finalised. */
  expiresAt?: Date;
}

export const MOST_LINES = 10;

/**
 * A draft promises nothing, so it is not stored: its id spells out its lines, and any replica can read it back.
 * That keeps a brief off the database. The id is `prop_`, a nonce, a seal, and a key and a percentage for each line.
 * A campaign may follow.
 */
const DRAFT_ID =
  /^prop_([0-9a-f]{12})([0-9a-f]{12})((?:[0-9a-f]{14}){1,10})(_(?:\d{8})?_(?:\d{8})?_\d{0,13})?$/;

const digest = (text: string): string => hash('sha256', text).slice(0, 12);

const keys = new WeakMap<PricingOption, string>();

function keyOf({ offer }: Product, option: PricingOption): string {
  let key = keys.get(option);
  if (!key) keys.set(option, (key = digest(`${offer.product_id}\n${option.pricing_option_id}`)));
  return key;
}

/**
 * Not a secret: whoever forges one gets only a mix of products that it could buy anyway, at list price.
 * Its first digit tells a sandbox's from a live one, so no search can find an id that is valid as both.
 */
const sealOf = ({ advertiser, sandbox }: Buyer, body: string): string =>
  `${Number(sandbox)}${digest(`${advertiser.id}\n${body}`).slice(1)}`;

export function draftOf(buyer: Buyer, lines: Line[], campaign?: Campaign): Plan {
  const nonce = randomUUID().slice(-12);
  const body =
    lines
      .map((line) => keyOf(line.product, line.option) + line.percent.toString(16).padStart(2, '0'))
      .join('') + spellCampaign(campaign);
  return {
    id: `prop_${nonce}${sealOf(buyer, nonce + body)}${body}`,
    lines: lines.map(({ hold: _, ...line }) => line),
  };
}

export function isIssuedTo(buyer: Buyer, id: string): boolean {
  const [, nonce, seal, body, campaign = ''] = DRAFT_ID.exec(id) ?? [];
  return seal !== undefined && seal === sealOf(buyer, `${nonce}${body}${campaign}`);
}

export const campaignIn = ({ id }: Plan): Campaign => readCampaign(DRAFT_ID.exec(id)?.[4]);

/** Nothing when one of its products or prices is no longer on sale. */
export function readDraft(id: string, onSale: Listing[]): Plan | undefined {
  const offered = new Map(
    onSale.flatMap(({ product }) =>
      product.offer.pricing_options.map((option) => [keyOf(product, option), { product, option }] as const),
    ),
  );
  const lines: Line[] = [];
  for (const part of DRAFT_ID.exec(id)?.[3]?.match(/.{14}/g) ?? []) {
    const found = offered.get(part.slice(0, 12));
    if (!found) return undefined;
    lines.push({ ...found, percent: parseInt(part.slice(12), 16) });
  }
  const sound =
    lines.every(({ percent }) => percent > 0) &&
    new Set(lines.map((line) => line.option.currency)).size === 1;
  return sound && lines.reduce((total, { percent }) => total + percent, 0) === 100
    ? { id, lines }
    : undefined;
}

/** The median winning bid or the floor. Nothing at a fixed price. */
export function bidOf(option: PricingOption): number | undefined {
  if (option.fixed_price !== undefined) return undefined;
  const { p50 = 0 } = (option.price_guidance ?? {}) as { p50?: number };
  return Math.max(p50, option.floor_price ?? 0) || undefined;
}

/** Turns weights into whole percentages of at least 1. The heaviest line takes what rounding leaves. */
export function apportion(lines: Line[]): Line[] {
  const total = lines.reduce((sum, { percent }) => sum + percent, 0);
  const shares = lines.map(({ percent }) => Math.max(1, Math.round((100 * percent) / total)));
  shares[shares.indexOf(Math.max(...shares))]! += 100 - shares.reduce((a, b) => a + b, 0);
  return lines.map((line, index) => ({ ...line, percent: shares[index]! }));
}
