import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { assertAssetKeys } from '../../model/formats/assets.ts';
import type { Manifest } from '../../model/formats/manifest.ts';
import { CANONICAL_SLOTS } from '../../model/formats/slots.ts';
import { findProduct } from '../../sales/catalogue/lookup.ts';
import { kindOf, validateForKind, validateForProduct } from '../../sales/formats/validation.ts';
import type { Verdict } from '../../sales/formats/validation.ts';
import type { Tool } from '../tool.ts';

interface Target {
  kind: 'canonical' | 'product' | 'third_party_format';
  id: string;
}

const MOST_TARGETS = 100;

async function judge(
  agent: Agent,
  buyer: Buyer,
  manifest: Manifest,
  { kind, id }: Target,
  field: string,
): Promise<Verdict> {
  if (kind === 'third_party_format')
    throw unsupported(field, "cannot be checked: this seller fetches no other party's format");
  if (kind === 'canonical') {
    if (!CANONICAL_SLOTS.has(id)) throw unsupported(field, 'is not a canonical format that can be checked');
    return validateForKind(manifest, id);
  }
  const product = await findProduct(agent, buyer, id);
  if (!product)
    throw new AdcpError('PRODUCT_NOT_FOUND', `There is no product ${id}.`, { field: `${field}.id` });
  return validateForProduct(agent, manifest, product);
}

export const validateInput: Tool<{ manifest: Manifest; targets?: Target[] }> = {
  name: 'validate_input',
  description:
    'Checks a creative manifest against canonical formats or products, and lists what it lacks. Stores nothing. To rehearse an upload, use sync_creatives with dry_run.',
  writes: false,
  async run({ agent, buyer }, { manifest, targets: asked }) {
    assertAssetKeys(manifest.assets, 'manifest');
    const targets = asked ?? [{ kind: 'canonical', id: kindOf(manifest) ?? '' }];
    if (targets.length > MOST_TARGETS)
      throw new AdcpError('INVALID_REQUEST', `At most ${MOST_TARGETS} targets can be checked at once.`, {
        field: 'targets',
      });
    const results = [];
    for (const [index, target] of targets.entries())
      results.push({
        target: { kind: target.kind, id: target.id },
        ...(await judge(agent, buyer, manifest, target, `targets[${index}]`)),
      });
    return { results };
  },
};
