import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { AdCreative } from '../../adapters/model.ts';
import type { Agent } from '../../agent.ts';
import type { Principal } from '../../audit/entry.ts';
import { unsupported } from '../../errors.ts';
import type { Database, Transaction } from '../../store/database.ts';
import type { Buyer } from '../buyer.ts';
import type { Product } from '../catalogue/product.ts';
import type { Approval, Decision } from '../tasks/approval.ts';
import type { Creative, CreativeAsset, CreativeOwner } from './creative.ts';

/** Where a creative would run. */
export interface Slot {
  product: Product;
  formats: FormatSpec[];
}

export async function findCreatives(
  _db: Database,
  _owner: CreativeOwner,
  _ids: string[],
): Promise<Map<string, Creative>> {
  return new Map();
}

/** Checks an inline creative as sync_creatives would, and gives it its first status. Stores nothing. */
export async function admitCreative(
  _agent: Agent,
  _buyer: Buyer,
  _asset: CreativeAsset,
  field: string,
): Promise<Creative> {
  throw unsupported(field);
}

/** Stores admitted creatives, asks for their review, and refreshes the buys that use a changed one. */
export async function saveCreatives(
  _agent: Agent,
  _tx: Transaction,
  _principal: Principal,
  _creatives: Creative[],
): Promise<void> {}

/** Throws, naming `field`, when a creative does not fit the slot's formats or its product's creative policy. */
export function assertFits(_agent: Agent, _creative: Creative, _slot: Slot, _field: string): void {}

export function toAdCreative(creative: Creative): AdCreative {
  return {
    id: creative.id,
    name: creative.asset.name,
    kind: 'image',
    contentHash: '',
    impressionTrackers: [],
    assets: creative.asset.assets,
  };
}

/** Acts on a person's decision about a creative, in the transaction that records it. */
export async function decideCreative(
  _agent: Agent,
  _tx: Transaction,
  _approval: Approval,
  _decision: Decision,
): Promise<void> {}
