import type { Body } from '../../model/json.ts';
import { applyFilters } from '../../sales/catalogue/filters.ts';
import { shelfFor } from '../../sales/catalogue/lookup.ts';
import { fitsList, readPropertyList } from '../../sales/catalogue/property-lists.ts';
import type { Choice } from '../../sales/catalogue/proposals/revise.ts';
import type { Call } from '../tool.ts';
import { sellerFeatures } from './capabilities.ts';
import { filtersOf } from './request.ts';
import type { ProductsRequest } from './request.ts';
import { isSoldOut, readAvails } from './unsold.ts';
import type { Avails } from './unsold.ts';

/** What the buyer may see, less what its filters and property list rule out, and the fields that say so. */
export async function findEligible(
  call: Call,
  request: ProductsRequest,
): Promise<{ choice: Choice; avails?: Avails; report: Body }> {
  const { agent, buyer } = call;
  const { property_list: list } = request;
  const listed = list && (await readPropertyList(agent, buyer, list, 'property_list'));
  const shelf = await shelfFor(agent, buyer, 'recent');
  const onSale = shelf.onSaleTo(buyer.advertiser.id);
  const filters = filtersOf(request);
  const { passed: fitting, excludedBy } = applyFilters(onSale, {
    agent,
    filters,
    features: sellerFeatures(agent),
  });
  const avails = await readAvails(call, request, fitting);
  const passed = avails?.dated ? fitting.filter((listing) => !isSoldOut(avails, listing)) : fitting;
  if (passed.length < fitting.length) {
    const filter = filters.start_date ? 'start_date' : 'end_date';
    excludedBy[filter] = { count: (excludedBy[filter]?.count ?? 0) + fitting.length - passed.length };
  }
  const eligible = listed
    ? passed.filter(({ product, properties }) => fitsList(product, properties, listed))
    : passed;
  // An advertiser's sandbox accounts may see products that its live ones do not.
  const special = shelf.favours(buyer.advertiser.id) || buyer.sandbox !== buyer.advertiser.sandbox;
  return {
    choice: { shelf, eligible, filters },
    avails,
    report: {
      cache_scope: buyer.account && (special || avails?.personal) ? 'account' : 'public',
      // AdCP forbids this too, but its own client sends a brief in every mode, so it is reported rather than refused.
      ...(request.brief !== undefined && request.buying_mode !== 'brief'
        ? { message: `brief was not used, because buying_mode is "${request.buying_mode}".` }
        : {}),
      sandbox: buyer.sandbox || undefined,
      property_list_applied: list && true,
      catalog_applied: request.catalog && false,
      filter_diagnostics:
        passed.length < onSale.length
          ? { semantics: 'approximate', total_candidates: onSale.length, excluded_by: excludedBy }
          : undefined,
    },
  };
}
