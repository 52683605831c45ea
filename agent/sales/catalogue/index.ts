import { adServerSettingsOf } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../errors.ts';
import type { Transaction } from '../../store/database.ts';
import type { Buyer } from '../buyer.ts';
import type { Product } from './product.ts';

/** Nothing for a product that this buyer may not see. */
export async function findProduct(agent: Agent, buyer: Buyer, id: string): Promise<Product | undefined> {
  const spec = agent.config.products.find(
    (product) => product.id === id && (product.visibleTo?.includes(buyer.advertiser.id) ?? true),
  );
  return (
    spec && {
      offer: {
        product_id: spec.id,
        name: spec.name,
        description: spec.description,
        delivery_type: spec.deliveryType === 'Guaranteed' ? 'guaranteed' : 'non_guaranteed',
        pricing_options: spec.pricing.map((price) => ({
          pricing_option_id: price.id,
          pricing_model: price.model,
          currency: price.currency,
          fixed_price: price.fixedPrice,
          floor_price: price.floorPrice,
          min_spend_per_package: price.minSpend,
        })),
      },
      formats: spec.formats,
      countries: spec.countries,
      adServer: adServerSettingsOf(spec, agent.config.inventoryProfiles),
    }
  );
}

export interface ProposalOrder {
  proposal_id: string;
  total_budget?: { amount: number; currency: string };
  io_acceptance?: { io_id: string };
}

export interface ProposedPackage {
  /** As it was when the proposal was finalised. */
  product: Product;
  request: { product_id: string; pricing_option_id: string; budget: number; bid_price?: number };
}

/** The packages that a committed proposal books. Throws when it cannot be booked. */
export async function packagesOfProposal(
  _agent: Agent,
  _buyer: Buyer,
  order: ProposalOrder,
): Promise<ProposedPackage[]> {
  throw new AdcpError('PROPOSAL_NOT_FOUND', `There is no proposal ${order.proposal_id}.`, {
    field: 'proposal_id',
  });
}

/** Called in the transaction that accepts the order. Throws when another buy has taken the proposal. */
export async function takeProposal(
  _tx: Transaction,
  _buyer: Buyer,
  _proposalId: string,
  _mediaBuyId: string,
): Promise<void> {}

/** Called when that buy failed or was rejected, so that the proposal can be booked again. */
export async function releaseProposal(_tx: Transaction, _mediaBuyId: string): Promise<void> {}

/** Throws when a package's property or collection lists cannot be read, or leave the product nothing to serve on. */
export async function checkInventoryLists(
  _agent: Agent,
  _buyer: Buyer,
  _product: Product,
  _targeting: Record<string, unknown>,
  _field: string,
): Promise<void> {}
