import type { Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Offer } from '../../model/product.ts';

/** Two counts of one campaign always differ a little, so less than this cannot be promised. */
const LEAST_VARIANCE_PERCENT = 5;

interface Vendor {
  domain: string;
}

interface Terms {
  measurement_terms?: {
    billing_measurement?: { vendor: Vendor; max_variance_percent?: number; measurement_window?: string };
    makegood_policy?: { available_remedies: string[] };
  };
  performance_standards?: { metric: string; threshold: number; vendor: Vendor }[];
  committed_metrics?: { scope: string; metric_id: string; vendor?: Vendor; qualifier?: unknown }[];
  reporting_capabilities?: {
    available_metrics?: string[];
    vendor_metrics?: { vendor: Vendor; metric_id: string }[];
    measurement_windows?: { window_id: string; is_guarantee_basis?: boolean }[];
  };
}

function reject(field: string, why: string, acceptable?: unknown): never {
  throw new AdcpError('TERMS_REJECTED', `${field} ${why}.`, {
    field,
    details: { acceptable },
    suggestion: "Adjust the terms, or leave them out to accept the product's.",
  });
}

function checkBilling({ measurement_terms: asked }: Terms, offered: Terms, field: string): void {
  const [billing, usual] = [asked?.billing_measurement, offered.measurement_terms?.billing_measurement];
  const least = usual?.max_variance_percent ?? LEAST_VARIANCE_PERCENT;
  if (billing && usual && billing.vendor.domain !== usual.vendor.domain)
    reject(`${field}.billing_measurement.vendor`, `must be ${usual.vendor.domain}`, [usual.vendor]);
  if ((billing?.max_variance_percent ?? least) < least)
    reject(`${field}.billing_measurement.max_variance_percent`, `must be at least ${least}`, {
      minimum: least,
    });
  const remedies = offered.measurement_terms?.makegood_policy?.available_remedies;
  if (remedies && asked?.makegood_policy?.available_remedies.some((remedy) => !remedies.includes(remedy))) {
    reject(`${field}.makegood_policy.available_remedies`, `must be among ${remedies.join(', ')}`, remedies);
  }
}

function checkStandards(
  { performance_standards: asked = [] }: Terms,
  { performance_standards: offered }: Terms,
  field: string,
): void {
  if (!offered) return;
  for (const [index, { metric, threshold, vendor }] of asked.entries()) {
    const usual = offered.find(
      (standard) => standard.metric === metric && standard.vendor.domain === vendor.domain,
    );
    // Invalid traffic has a ceiling, and every other metric a floor.
    const stricter = !usual || (metric === 'ivt' ? threshold < usual.threshold : threshold > usual.threshold);
    if (stricter) reject(`${field}[${index}]`, 'asks for more than the product guarantees', offered);
  }
}

function checkCommitments(
  { committed_metrics: asked = [] }: Terms,
  { reporting_capabilities: can = {} }: Terms,
  field: string,
): void {
  for (const [index, { metric_id: id, vendor, qualifier }] of asked.entries()) {
    const reported = vendor
      ? can.vendor_metrics?.some(
          (metric) => metric.metric_id === id && metric.vendor.domain === vendor.domain,
        )
      : can.available_metrics?.includes(id);
    if (!reported)
      reject(`${field}[${index}]`, `names ${id}, which this product does not report`, can.available_metrics);
    if (qualifier) reject(`${field}[${index}].qualifier`, 'cannot be promised');
  }
}

export function checkMeasurement({ terms, product }: Package, prefix: string): void {
  const offered = product.offer as Offer & Terms;
  checkBilling(terms, offered, `${prefix}measurement_terms`);
  checkStandards(terms, offered, `${prefix}performance_standards`);
  checkCommitments(terms, offered, `${prefix}committed_metrics`);
}

/** Whether the buyer proposes terms on which the product is silent, which would bind the publisher unasked. */
export function proposesOwnTerms({ terms, product }: Package): boolean {
  return ['measurement_terms', 'performance_standards'].some(
    (field) => terms[field] !== undefined && product.offer[field] === undefined,
  );
}

/** The spec lets a seller adjust terms. A window that the product does not measure becomes the one that it guarantees on. */
export function adjustWindow(
  { measurement_terms: asked }: Terms,
  offer: Offer,
): { terms: Terms['measurement_terms']; window: string } | undefined {
  const windows = (offer as Offer & Terms).reporting_capabilities?.measurement_windows ?? [];
  const billing = asked?.billing_measurement;
  const window = (windows.find(({ is_guarantee_basis }) => is_guarantee_basis) ?? windows.at(-1))?.window_id;
  if (
    !window ||
    !billing?.measurement_window ||
    windows.some(({ window_id }) => window_id === billing.measurement_window)
  )
    return undefined;
  return { window, terms: { ...asked, billing_measurement: { ...billing, measurement_window: window } } };
}
