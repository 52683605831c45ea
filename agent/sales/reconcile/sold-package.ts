import type { Agent } from '../../agent.ts';
import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import type { Package } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { pick } from '../../model/json.ts';
import { money, scale, toNumber, unitsFor, upToWholeCoins } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import type { PricingOption, Product } from '../../model/product.ts';
import { isTraceable, namesOffer } from '../../model/traceable-ids.ts';
import { perThousand } from '../buys/goal.ts';
import { findProduct, shelfFor } from '../catalogue/lookup.ts';
import { checkTargeting } from '../rules/targeting.ts';
import { wrongFact } from './facts.ts';
import type { Facts } from './facts.ts';
import { Obstacle } from './finding.ts';

interface Sale {
  product: Product;
  /** At the price that it was sold at. */
  pricing: PricingOption;
  price: Money;
}

const isSoldAs = (line: MarkedLine, product: Product, option: PricingOption, fixedPrice?: number): boolean =>
  namesOffer(line.packageId, {
    productId: product.offer.product_id,
    optionId: option.pricing_option_id,
    fixedPrice,
  });

/** The offer that a package's id bears out: at the catalogue's price, or at the line's if that has changed since. */
function traceOffer(products: Product[], line: MarkedLine): Omit<Sale, 'price'> | undefined {
  for (const product of products)
    for (const option of product.offer.pricing_options)
      for (const price of [option.fixed_price, ...(line.rate ? [toNumber(line.rate)] : [])])
        if (isSoldAs(line, product, option, price))
          return { product, pricing: { ...option, fixed_price: price } };
  return undefined;
}

async function saleOf(
  agent: Agent,
  advertiser: Advertiser,
  line: MarkedLine,
  facts: Facts,
): Promise<Sale | undefined> {
  const { packageId: id, name } = line;
  const buyer = { advertiser, sandbox: false };
  const onSale = (await shelfFor(agent, buyer, 'current')).onSaleTo(advertiser.id);
  const traced = isTraceable(id)
    ? traceOffer(
        onSale.map(({ product }) => product),
        line,
      )
    : undefined;
  const priceIn = (): ((currency: string) => Money) | undefined => {
    const { rate } = line;
    return rate ? () => rate : facts.askAmount(`${id}.price`, `Price or bid of ${name}`);
  };
  if (traced) {
    const { fixed_price: fixed, currency } = traced.pricing;
    const price = fixed === undefined ? priceIn()?.(currency) : money(fixed, currency);
    return price && { ...traced, price };
  }
  const productId = facts.ask(`${id}.product`, `Product id of ${name}`);
  const optionId = facts.ask(`${id}.pricingOption`, `Pricing option id of ${name}`);
  const priced = priceIn();
  if (!productId || !optionId || !priced) return undefined;
  const product = await findProduct(agent, buyer, productId);
  if (!product) throw wrongFact(`${id}.product`, `is not a product that ${advertiser.id} may buy`);
  const option = product.offer.pricing_options.find((one) => one.pricing_option_id === optionId);
  if (!option) throw wrongFact(`${id}.pricingOption`, `is not a pricing option of ${productId}`);
  const price = priced(option.currency);
  const fixed = option.fixed_price === undefined ? undefined : toNumber(price);
  if (price.currency !== option.currency || (isTraceable(id) && !isSoldAs(line, product, option, fixed)))
    throw wrongFact(
      `${id}.product`,
      'with that pricing option and price is not what this package was sold as',
    );
  return { product, price, pricing: { ...option, fixed_price: fixed } };
}

/** A goal is a budget rounded down to whole units, so its price is rounded up again to the currency's smallest coin. */
const budgetFor = (goal: number, price: Money, per: number): Money => upToWholeCoins(scale(price, goal, per));

function askTargeting({ packageId, name }: MarkedLine, facts: Facts): Record<string, unknown> | undefined {
  const text = facts.ask(`${packageId}.targeting`, `targeting_overlay of ${name} as JSON, or {} for none`);
  // The admin API has checked it against AdCP's schema.
  return text === undefined ? undefined : (JSON.parse(text) as Record<string, unknown>);
}

/** The package that a line was booked for, with no creatives yet. Nothing while a fact is lacking. */
export async function soldPackage(
  agent: Agent,
  advertiser: Advertiser,
  line: MarkedLine,
  facts: Facts,
): Promise<Package | undefined> {
  const { packageId: id, name, startTime, endTime, goal } = line;
  if (line.state === 'draft')
    throw new Obstacle(`${name} awaits approval on the ad server, so its booking was never confirmed.`);
  if (!startTime || !endTime) throw new Obstacle(`${name} has no start or no end on the ad server.`);
  const sale = await saleOf(agent, advertiser, line, facts);
  const targeting = line.targeted ? askTargeting(line, facts) : {};
  if (!sale || !targeting) return undefined;
  const { product, pricing, price } = sale;
  const pkg: Package = {
    id,
    pricing,
    startTime,
    endTime,
    targeting,
    product: { ...product, offer: { ...product.offer, pricing_options: [pricing] } },
    budget: price,
    bid: pricing.fixed_price === undefined ? price : undefined,
    pacing: line.pacing ?? 'even',
    paused: false,
    selection: {},
    formats: product.formats,
    terms: pick(product.offer, ['measurement_terms', 'performance_standards']),
    assignments: [],
    placed: [],
  };
  checkTargeting(agent.adapter.capabilities, pkg, `${id}.`);
  if (pricing.pricing_model === 'flat_rate') return pkg;
  const per = perThousand(pkg) ? 1000 : 1;
  const budget = line.budget ?? (goal ? budgetFor(goal, price, per) : undefined);
  if (!budget) throw new Obstacle(`${name} has neither a budget nor a goal on the ad server.`);
  return { ...pkg, budget, impressions: goal && goal < unitsFor(budget, price, per) ? goal : undefined };
}
