import { hash } from 'node:crypto';
import { id } from '../../crds/fields.ts';

const digest = (text: string): string => hash('sha256', text).slice(0, 6);

/** The subdomain itself when it can be a Tenant's name. A hash keeps changed ones apart. */
export function tenantNameOf(subdomain: string): string {
  if (/^[a-z]([-a-z0-9]{0,55}[a-z0-9])?$/.test(subdomain)) return subdomain;
  const plain = subdomain.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  return `${plain.replace(/^(?![a-z])/, 't').slice(0, 48)}-${digest(subdomain)}`;
}

/** For ids that buyers never send, and so may change: a principal's, or an inventory profile's. */
export const usableId = (original: string): string =>
  id.safeParse(original).success
    ? original
    : `${digest(original)}-${original.replace(/[^\w.-]+/g, '-').slice(0, 100)}`;

/** Prebid does not store a pricing option's id. This is the one that it shows to buyers. */
export const pricingIdOf = (model: string, currency: string, isFixed: boolean): string =>
  `${model}_${currency}_${isFixed ? 'fixed' : 'auction'}`.toLowerCase();
