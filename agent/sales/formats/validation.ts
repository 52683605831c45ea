import type { Agent } from '../../agent.ts';
import { listAssets } from '../../model/formats/assets.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Manifest } from '../../model/formats/manifest.ts';
import type { Product } from '../../model/product.ts';
import { findOption, offerFormats, optionsOf, paramsOf } from './declaration.ts';
import type { Declaration } from './declaration.ts';
import { violationsOf } from './violations.ts';
import type { Violation } from './violations.ts';

export interface Verdict {
  result_kind: 'validated_pass' | 'validated_fail' | 'unvalidatable_nondeterministic';
  violations?: Violation[];
}

export const kindOf = (manifest: Manifest): string | undefined =>
  manifest.format_kind ?? readManifest(manifest)?.format.kind;

/** The manifest must meet one of the declarations. Otherwise it is told what it lacks for the nearest. */
function validate(manifest: Manifest, declarations: Declaration[]): Verdict {
  const [kind, assets] = [kindOf(manifest), listAssets(manifest.assets)];
  const [nearest] = declarations
    .filter(({ format_kind }) => format_kind === kind)
    .map((declaration) => ({ declaration, violations: violationsOf(assets, declaration) }))
    .toSorted((a, b) => a.violations.length - b.violations.length);
  if (!nearest) {
    const expected = [...new Set(declarations.map(({ format_kind }) => format_kind))].join(' or ');
    const violation = { rule: 'format_kind', field: 'format_kind', expected, predicted: kind ?? 'unknown' };
    return { result_kind: 'validated_fail', violations: [violation] };
  }
  const { declaration, violations } = nearest;
  if (violations.length > 0) return { result_kind: 'validated_fail', violations };
  const unforeseeable = declaration.params.synthesis_nondeterministic;
  return { result_kind: unforeseeable ? 'unvalidatable_nondeterministic' : 'validated_pass' };
}

export function validateForKind(manifest: Manifest, kind: string): Verdict {
  const claimed = readManifest(manifest)?.claimed;
  return validate(manifest, [{ format_kind: kind, params: claimed ? paramsOf(claimed) : {} }]);
}

export function validateForProduct(agent: Agent, manifest: Manifest, product: Product): Verdict {
  const offer = product.offer.format_options ? product.offer : offerFormats(agent, product.formats);
  const ref = manifest.format_option_ref;
  if (!ref) return validate(manifest, optionsOf(offer));
  const option = findOption(offer, ref);
  if (option) return validate(manifest, [option]);
  const expected = optionsOf(offer)
    .flatMap(({ format_option_id }) => format_option_id ?? [])
    .join(' or ');
  const violation = {
    rule: 'format_option',
    field: 'format_option_ref',
    expected,
    predicted: ref.format_option_id,
  };
  return { result_kind: 'validated_fail', violations: [violation] };
}
