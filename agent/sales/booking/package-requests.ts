import type { Agent } from '../../agent.ts';
import { packageOf } from '../../model/buy.ts';
import type { Assignment, MediaBuy, Package } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Creative, Slot } from '../../model/creative.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { newId } from '../../model/ids.ts';
import { pick } from '../../model/json.ts';
import { compare, formatMoney, money, toNumber, toWholeCoins } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import type { Product } from '../../model/product.ts';
import { findCreatives } from '../../store/creatives.ts';
import type { NewPackage, PackageEdit } from '../buys/edit.ts';
import type { PackageFields, PackageRequest, PackageUpdate } from '../buys/requests.ts';
import { findProduct } from '../catalogue/lookup.ts';
import { admitCreative } from '../creatives/admit.ts';
import { assertFits } from '../creatives/fit.ts';
import { selectFormats } from '../formats/selection.ts';
import { assertAmount } from '../rules/budget.ts';
import { readInstant } from '../rules/flight.ts';
import { adjustWindow } from '../rules/measurement.ts';
import { checkEventSources, checkTargets } from './references.ts';

const UNSUPPORTED = [
  'catalogs',
  'keyword_targets_add',
  'keyword_targets_remove',
  'negative_keywords_add',
  'negative_keywords_remove',
];
const CHANGEABLE_TERMS = ['optimization_goals', 'context', 'ext'];
const FIXED_AT_SALE = [
  'product_id',
  'pricing_option_id',
  'format_ids',
  'format_option_refs',
  'format_kind',
  'params',
  'measurement_terms',
  'performance_standards',
  'committed_metrics',
];

/** Reads a request's packages against the catalogue and the buyer's own objects, and gathers what came with them. */
export class PackageReader {
  /** Inline creatives, to be stored with the change. */
  readonly creatives = new Map<string, Creative>();
  readonly notes: string[] = [];
  private readonly agent: Agent;
  private readonly buyer: Buyer;

  constructor(agent: Agent, buyer: Buyer) {
    this.agent = agent;
    this.buyer = buyer;
  }

  /** `proposed` is the product as a proposal fixed it. */
  async readNew(request: PackageRequest, field: string, proposed?: Product): Promise<NewPackage> {
    const product = proposed ?? (await this.productFor(request.product_id, `${field}.product_id`));
    const pricing = product.offer.pricing_options.find(
      (option) => option.pricing_option_id === request.pricing_option_id,
    );
    if (!pricing) {
      const options = product.offer.pricing_options.map((option) => option.pricing_option_id).join(', ');
      throw new AdcpError(
        'INVALID_REQUEST',
        `${request.product_id} has no pricing option ${request.pricing_option_id}. It has ${options}.`,
        { field: `${field}.pricing_option_id` },
      );
    }
    const selection = pick(request, ['format_ids', 'format_option_refs', 'format_kind', 'params']);
    const slot = { product, formats: selectFormats(this.agent, product, selection, field) };
    const { set, assignments } = await this.readShared(request, { ...slot, pricing }, field);
    const now = new Date().toISOString();
    const committed = (request.committed_metrics as object[] | undefined)?.map((metric) => ({
      ...metric,
      committed_at: now,
    }));
    const agreed = pick({ ...product.offer, ...request, committed_metrics: committed }, [
      'measurement_terms',
      'performance_standards',
      'committed_metrics',
    ]);
    const adjusted = adjustWindow(agreed, product.offer);
    if (adjusted) {
      agreed.measurement_terms = adjusted.terms;
      this.notes.push(
        `${field}.measurement_terms was adjusted: the product is measured on ${adjusted.window}.`,
      );
    }
    const pkg: NewPackage['pkg'] = {
      id: newId('pkg'),
      product: { ...product, offer: { ...product.offer, pricing_options: [pricing] } },
      pricing,
      budget: this.payable(request.budget, pricing.currency, field),
      // With no bid in an auction, the buyer pays the floor.
      bid:
        pricing.fixed_price === undefined
          ? money(request.bid_price ?? pricing.floor_price ?? 0, pricing.currency)
          : undefined,
      impressions: request.impressions,
      pacing: request.pacing ?? 'even',
      paused: request.paused ?? false,
      selection,
      formats: slot.formats,
      targeting: request.targeting_overlay ?? {},
      terms: { ...agreed, ...pick(request, [...CHANGEABLE_TERMS, 'agency_estimate_number']) },
      assignments: (assignments?.list ?? []).map((assignment) => ({ ...assignment, assignedAt: now })),
      placed: [],
    };
    return { field, pkg, startTime: set?.startTime, endTime: set?.endTime };
  }

  async readUpdate(buy: MediaBuy, request: PackageUpdate, field: string): Promise<PackageEdit> {
    const packageId = request.package_id;
    const pkg = packageOf(buy, packageId, `${field}.package_id`);
    if (request.canceled) return { packageId, field, cancel: { reason: request.cancellation_reason } };
    const fixed = FIXED_AT_SALE.find((name) => name in request);
    if (fixed)
      throw new AdcpError(
        'INVALID_REQUEST',
        `${fixed} was fixed at the sale. Cancel the package and add another.`,
        { field: `${field}.${fixed}` },
      );
    const shared = await this.readShared(request, pkg, field);
    return {
      packageId,
      field,
      budget: request.budget && toNumber(this.payable(request.budget, buy.currency, field)),
      bid: request.bid_price,
      terms: pick(request, CHANGEABLE_TERMS),
      ...shared,
    };
  }

  private payable(amount: number, currency: string, field: string): Money {
    const [asked, budget] = [money(amount, currency), toWholeCoins(money(amount, currency))];
    if (compare(asked, budget) !== 0)
      this.notes.push(
        `${field}.budget was rounded down to ${formatMoney(budget)}, since ${asked.amount} cannot be paid.`,
      );
    return budget;
  }

  private async productFor(id: string, field: string): Promise<Product> {
    const product = await findProduct(this.agent, this.buyer, id);
    if (!product)
      throw new AdcpError('PRODUCT_NOT_FOUND', `There is no product ${id}.`, {
        field,
        suggestion: 'Call get_products for the current ids.',
      });
    const { expires_at: expiry } = product.offer;
    if (expiry && Date.parse(expiry) <= Date.now())
      throw new AdcpError('PRODUCT_EXPIRED', `${id} expired at ${expiry}.`, { field });
    return product;
  }

  private async readShared(
    request: PackageFields,
    slot: Slot & Pick<Package, 'pricing'>,
    field: string,
  ): Promise<Pick<PackageEdit, 'set' | 'assignments'>> {
    const refused = UNSUPPORTED.find((name) => name in request);
    if (refused) throw unsupported(`${field}.${refused}`);
    for (const name of ['budget', 'bid_price', 'impressions'] as const)
      assertAmount(request[name], `${field}.${name}`);
    if (request.bid_price !== undefined && slot.pricing.fixed_price !== undefined) {
      this.notes.push(
        `${field}.bid_price does not apply: the price is fixed at ${slot.pricing.fixed_price} ${slot.pricing.currency}.`,
      );
    }
    const { targeting_overlay: targeting, start_time: start, end_time: end } = request;
    if (targeting)
      await checkTargets(this.agent, this.buyer, targeting, slot.product, `${field}.targeting_overlay`);
    await checkEventSources(this.agent, this.buyer, request, `${field}.optimization_goals`);
    const times = {
      startTime: start && readInstant(start, `${field}.start_time`),
      endTime: end && readInstant(end, `${field}.end_time`),
    };
    const set = pick({ ...request, ...times, targeting }, [
      'impressions',
      'pacing',
      'paused',
      'startTime',
      'endTime',
      'targeting',
    ]);
    const named = request.creative_assignments !== undefined || request.creatives !== undefined;
    return { set, assignments: named ? { list: await this.readCreatives(request, slot, field) } : undefined };
  }

  private async readCreatives(
    request: PackageFields,
    slot: Slot,
    field: string,
  ): Promise<Omit<Assignment, 'assignedAt'>[]> {
    const { agent, buyer } = this;
    const [inline, referred] = [request.creatives ?? [], request.creative_assignments ?? []];
    for (const [name, list] of [
      ['creatives', inline],
      ['creative_assignments', referred],
    ] as const) {
      for (const [index, entry] of list.entries()) {
        const routed = ['placement_refs', 'placement_ids'].find((routing) => routing in entry);
        if (routed)
          throw unsupported(
            `${field}.${name}[${index}].${routed}`,
            'cannot be honoured: a creative runs on the whole package',
          );
      }
    }
    for (const [index, asset] of inline.entries()) {
      const creative = await admitCreative(agent, buyer, asset, `${field}.creatives[${index}]`);
      assertFits(creative, slot, `${field}.creatives[${index}]`);
      this.creatives.set(creative.id, creative);
    }
    const ids = referred.map(({ creative_id }) => creative_id);
    const library =
      ids.length > 0
        ? await findCreatives(agent.db, { advertiserId: buyer.advertiser.id, sandbox: buyer.sandbox }, ids)
        : undefined;
    for (const [index, id] of ids.entries()) {
      const creative = this.creatives.get(id) ?? library?.get(id);
      if (creative) assertFits(creative, slot, `${field}.creative_assignments[${index}]`);
      else
        this.notes.push(
          `Creative ${id} is not in the library. It will serve once it is synced and approved.`,
        );
    }
    const weights = new Map([...inline, ...referred].map(({ creative_id, weight }) => [creative_id, weight]));
    return [...weights].map(([creativeId, weight]) => ({ creativeId, weight }));
  }
}
