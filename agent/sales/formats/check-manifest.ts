import { AdcpError } from '../../model/errors.ts';
import { assertAssetKeys } from '../../model/formats/assets.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Manifest, Reading } from '../../model/formats/manifest.ts';
import { CANONICAL_SLOTS } from '../../model/formats/slots.ts';
import { paramsOf } from './declaration.ts';
import { violationsOf } from './violations.ts';
import type { Violation } from './violations.ts';

export function toRefusal({ rule, field, expected, predicted }: Violation, creative: string): AdcpError {
  return new AdcpError(
    rule === 'allowed_values' ? 'CREATIVE_VALUE_NOT_ALLOWED' : 'VALIDATION_ERROR',
    `${creative}.${field} must be ${expected}, and is ${predicted}.`,
    { field: `${creative}.${field}`, details: { rule } },
  );
}

/** Throws, naming a field under `field`, unless the assets make an ad of the format that they claim. */
export function checkManifest(manifest: Manifest, field: string): Reading {
  assertAssetKeys(manifest.assets, field);
  const reading = readManifest(manifest);
  if (!reading) {
    const name = manifest.format_id ? 'format_id' : 'format_kind';
    throw new AdcpError(
      'UNSUPPORTED_FEATURE',
      `This seller cannot serve ${manifest.format_id?.id ?? manifest.format_kind} from these assets, and generates no creatives.`,
      { field: `${field}.${name}`, suggestion: 'Choose a format from list_creative_formats.' },
    );
  }
  const { claimed, assets } = reading;
  // Other agents' named formats differ in what else they require.
  const slots = manifest.format_id && CANONICAL_SLOTS.get(claimed.kind)?.slice(0, 1);
  const params = { ...paramsOf(claimed), slots };
  const [violation] = violationsOf(assets, { format_kind: claimed.kind, params });
  if (violation) throw toRefusal(violation, field);
  return reading;
}
