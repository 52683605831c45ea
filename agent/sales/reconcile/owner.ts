import { isDomain, markerIn } from '../../adapters/read-markers.ts';
import type { Agent } from '../../agent.ts';
import type { AccountRecord, BrandRef } from '../../model/account.ts';
import type { MarkedOrder } from '../../model/ad-server/reconciler.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { isTraceable, namesOwner } from '../../model/traceable-ids.ts';
import { selectAccounts } from '../../store/accounts.ts';
import { selectAdvertisers } from '../../store/advertisers.ts';
import { blankAccount } from '../accounts/resolve.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { wrongFact } from './facts.ts';
import type { Facts } from './facts.ts';
import { Obstacle } from './finding.ts';

export interface Holder {
  advertiser: Advertiser;
  /** It may have been opened after the backup, and so not be stored. */
  account?: AccountRecord;
  brand: BrandRef;
}

/** An advertiser that an adapter made on first use is marked `TENANT/ADVERTISER`. */
export function madeFor(advertiserName: string): { tenant: string; advertiserId: string } | undefined {
  const [, tenant, advertiserId] = /^([a-z\d.-]+)\/(\S+)$/.exec(markerIn(advertiserName) ?? '') ?? [];
  return tenant && advertiserId ? { tenant, advertiserId } : undefined;
}

/** The advertisers whose orders go under the same advertiser on the ad server as this one. */
export async function advertisersOf(agent: Agent, order: MarkedOrder, name: string): Promise<Advertiser[]> {
  const { advertisers: declared } = agent.config;
  const stored = await selectAdvertisers(agent.db, { except: declared.map(({ id }) => id) });
  const made = madeFor(name);
  return [...declared, ...stored].filter(
    ({ id, adServerId, sandbox }) =>
      !sandbox &&
      (adServerId === order.advertiserId || (made?.tenant === agent.config.name && made.advertiserId === id)),
  );
}

function askDomain(facts: Facts, name: string, label: string, optional?: true): string | undefined {
  const domain = facts.ask(name, label, optional);
  if (domain !== undefined && !isDomain(domain))
    throw wrongFact(name, 'must be a domain such as acme.example');
  return domain;
}

/** The account whose id a package's id bears out, among those stored and those that a known operator would open. */
async function traceAccount(
  agent: Agent,
  advertisers: Advertiser[],
  packageId: string,
  domain: string | undefined,
): Promise<Omit<Holder, 'brand'> | undefined> {
  for (const advertiser of advertisers) {
    const stored = await selectAccounts(agent.db, advertiser.id, { sandbox: false });
    const operators = new Set(stored.map(({ operator }) => operator));
    const likely = domain
      ? [...operators.add(domain)].map((operator) =>
          blankAccount(advertiser, { brand: { domain }, operator }),
        )
      : [];
    for (const account of [...stored, ...likely, undefined])
      if (namesOwner(packageId, { advertiserId: advertiser.id, accountId: account?.id }))
        return { advertiser, account };
  }
  return undefined;
}

function askAccount(
  facts: Facts,
  advertisers: Advertiser[],
  packageId: string | undefined,
  domain: string | undefined,
): Omit<Holder, 'brand'> | undefined {
  const choices = advertisers.map(({ id }) => id).join(', ');
  const chosen =
    packageId || advertisers.length === 1 ? '' : facts.ask('advertiser', `Advertiser: ${choices}`);
  const operator = askDomain(facts, 'operator', "The account's operator, such as agency.example");
  const own =
    askDomain(facts, 'accountBrand', "The account's brand domain, if not the buy's", true) ?? domain;
  const brand_id = facts.ask('brandId', "The account's brand_id, if it has one", true);
  if (!operator || !own || chosen === undefined) return undefined;
  const holder = advertisers
    .filter(({ id }) => !chosen || id === chosen)
    .map((advertiser) => ({
      advertiser,
      account: blankAccount(advertiser, { brand: { domain: own, brand_id }, operator }),
    }))
    .find(
      ({ account }) =>
        !packageId || namesOwner(packageId, { advertiserId: account.advertiserId, accountId: account.id }),
    );
  if (holder) return holder;
  throw packageId
    ? wrongFact('operator', 'and brand do not name the account that booked this order')
    : wrongFact('advertiser', `must be one of ${choices}`);
}

/** Who booked an order. Nothing while a fact is lacking. */
export async function holderOf(
  agent: Agent,
  { order, lines }: HeldOrder,
  advertisers: Advertiser[],
  facts: Facts,
): Promise<Holder | undefined> {
  if (advertisers.length === 0)
    throw new Obstacle(
      `No advertiser here books as advertiser ${order.advertiserId} of the ad server. If one was added after the backup, add it again with the same id.`,
    );
  const domain = order.brandDomain ?? askDomain(facts, 'brand', "The brand's domain");
  const packageId = lines.map((line) => line.packageId).find(isTraceable);
  const holder =
    (packageId && (await traceAccount(agent, advertisers, packageId, order.brandDomain))) ||
    askAccount(facts, advertisers, packageId, domain);
  if (!holder || !domain) return undefined;
  return { ...holder, brand: holder.account?.brand.domain === domain ? holder.account.brand : { domain } };
}
