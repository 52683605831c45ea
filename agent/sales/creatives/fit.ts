import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Creative, CreativeAsset, Slot } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { idOf, overlaps, satisfies } from '../../model/formats/format-id.ts';
import type { NamedFormat } from '../../model/formats/format-id.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Reading } from '../../model/formats/manifest.ts';
import type { CreativePolicy } from '../catalogue/creative-policy.ts';
import { toRefusal } from '../formats/check-manifest.ts';
import { findOption, isDisplay, optionsOf, specsOf } from '../formats/declaration.ts';
import { violationsOf } from '../formats/violations.ts';
import { assertProvenance } from './provenance.ts';

/** The formats that a creative can run in. What it does not state, it is taken to meet. */
export function fittingFormats({ format, main }: Reading, formats: FormatSpec[]): FormatSpec[] {
  const kinds: NamedFormat['kinds'] = main?.asset_type === 'html' ? ['html5', 'display_tag'] : [format.kind];
  return formats.filter((offered) => overlaps({ ...format, kinds }, offered));
}

function formatsFor({ format_option_ref: ref }: CreativeAsset, slot: Slot, field: string): FormatSpec[] {
  if (!ref) return slot.formats;
  const option = findOption(slot.product.offer, ref);
  if (!option)
    throw new AdcpError(
      'UNSUPPORTED_FEATURE',
      `${slot.product.offer.product_id} has no format option ${ref.format_option_id}.`,
      { field },
    );
  return slot.formats.filter((format) =>
    specsOf(option).some((offered) => satisfies({ ...format, kinds: [format.kind] }, offered)),
  );
}

/** A product may ask more than a size: file types, lengths of text, HTTPS. One of its options must be met. */
function assertMeetsOptions(reading: Reading, slot: Slot, field: string): void {
  const verdicts = optionsOf(slot.product.offer)
    .filter((option) => fittingFormats(reading, specsOf(option)).length > 0)
    .map((option) => violationsOf(reading.assets, option));
  const violation = verdicts[0]?.[0];
  if (violation && verdicts.every(({ length }) => length > 0)) throw toRefusal(violation, field);
}

/** Throws, naming `field`, when a creative can never serve as it is: by its status, the slot's formats or the product's policy. */
export function assertFits(creative: Creative, slot: Slot, field: string): void {
  const { id, asset, status, rejectionReason = '' } = creative;
  if (status === 'rejected')
    throw new AdcpError('CREATIVE_REJECTED', `Creative ${id} was rejected. ${rejectionReason}`.trim(), {
      field,
      suggestion: 'Fix it and sync it again, or assign another.',
    });
  if (status === 'archived')
    throw new AdcpError('INVALID_STATE', `Creative ${id} is archived.`, {
      field,
      suggestion: 'Sync it again first.',
    });
  const reading = readManifest(asset);
  const fitting = reading ? fittingFormats(reading, formatsFor(asset, slot, field)) : [];
  const offered = slot.formats.map(idOf).join(', ');
  if (!reading || fitting.length === 0)
    throw new AdcpError(
      'VALIDATION_ERROR',
      `Creative ${id} is ${reading ? idOf(reading.format) : 'of no known format'}, and this package of ${slot.product.offer.product_id} takes ${offered}.`,
      { field },
    );
  const sizes = new Set(fitting.map(({ width, height }) => `${width}x${height}`));
  if (isDisplay(reading.format.kind) && !reading.format.width && sizes.size > 1)
    throw new AdcpError(
      'VALIDATION_ERROR',
      `Creative ${id} states no size, and the package takes ${offered}.`,
      {
        field,
        suggestion: 'Give the creative a format_option_ref.',
      },
    );
  assertMeetsOptions(reading, slot, field);
  assertProvenance(asset, slot.product.offer.creative_policy as CreativePolicy | undefined, field);
}
