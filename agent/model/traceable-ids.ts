// Ids that still say whose they are, and which request made them, when the ad server's names are all that is left.
//   mb_   time (12), "8", tenant (7), key (12)
//   pkg_  "f", key (7), request (6), offer (7), owner (8), position (3)
// Names on ad servers hold these for years, so neither a digest's inputs nor its place may change.
import { hash } from 'node:crypto';

export interface TenantName {
  namespace: string;
  name: string;
}

export interface Owner {
  advertiserId: string;
  accountId?: string;
}

export interface SoldOffer {
  productId: string;
  optionId: string;
  /** None in an auction. */
  fixedPrice?: number;
}

const digest = (length: number, ...parts: unknown[]): string =>
  hash('sha256', JSON.stringify(parts)).slice(0, length);

/** The 8 stands where a UUID has its version, which in every other id is 7. */
const tenantPart = ({ namespace, name }: TenantName): string => `8${digest(7, 'tenant', namespace, name)}`;

const offerPart = ({ productId, optionId, fixedPrice }: SoldOffer): string =>
  digest(7, 'offer', productId, optionId, fixedPrice);

const ownerPart = ({ advertiserId, accountId }: Owner): string => digest(8, 'owner', advertiserId, accountId);

export const isTraceable = (id: string): boolean =>
  /^(mb_[\da-f]{12}8[\da-f]{19}|pkg_f[\da-f]{31})$/.test(id);

/** How the id of a buy made with this key ends. */
export const buyClaim = (tenant: TenantName, owner: Owner, key: string): string =>
  tenantPart(tenant) + digest(12, 'buy', owner.advertiserId, owner.accountId, key);

/** Begins with the time as `newId` does, so that the two kinds sort together. */
export const traceableBuyId = (claim: string, now: number): string =>
  `mb_${now.toString(16).padStart(12, '0')}${claim}`;

export const timeOf = (buyId: string): string =>
  new Date(Number.parseInt(buyId.slice(3, 15), 16)).toISOString();

/** How the ids of the packages that a request adds begin. */
export const packagePrefix = (key: string, request: string): string =>
  `pkg_f${digest(7, 'package', key)}${digest(6, 'request', key, request)}`;

export const traceablePackageId = (
  prefix: string,
  offer: SoldOffer,
  owner: Owner,
  position: number,
): string => prefix + offerPart(offer) + ownerPart(owner) + position.toString(16).padStart(3, '0');

/** What two ids share when one idempotency key made both. For a package, that holds within its buy. */
export function claimOf(id: string): string {
  if (!isTraceable(id)) return id;
  return id.startsWith('mb_') ? id.slice(15) : id.slice(0, 12);
}

/** Whether the same request made two packages. */
export const ofOneRequest = (a: string, b: string): boolean => a.slice(0, 18) === b.slice(0, 18);

export const namesTenant = (buyId: string, tenant: TenantName): boolean =>
  buyId.slice(15, 23) === tenantPart(tenant);

export const namesOffer = (packageId: string, offer: SoldOffer): boolean =>
  packageId.slice(18, 25) === offerPart(offer);

export const namesOwner = (packageId: string, owner: Owner): boolean =>
  packageId.slice(25, 33) === ownerPart(owner);
