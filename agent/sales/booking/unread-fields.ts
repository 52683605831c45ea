import type { CreateRequest, UpdateRequest } from '../buys/requests.ts';

const fields = (names: string): string[] => names.split(/\s+/);

const ENVELOPE = fields('adcp_version adcp_major_version context ext');
const ANY_ORDER = [
  ...ENVELOPE,
  ...fields(`idempotency_key account context_id governance_context plan_id push_notification_config
    start_time end_time paused packages invoice_recipient reporting_webhook`),
];
const CREATE = [
  ...ANY_ORDER,
  ...fields(`brand proposal_id total_budget io_acceptance po_number agency_estimate_number
    advertiser_industry`),
];
const UPDATE = [...ANY_ORDER, ...fields('media_buy_id revision new_packages')];
const ANY_PACKAGE = [
  ...ENVELOPE,
  ...fields(`budget bid_price impressions pacing start_time end_time paused targeting_overlay
    optimization_goals creative_assignments creatives`),
];
const NEW_PACKAGE = [
  ...ANY_PACKAGE,
  ...fields(`product_id pricing_option_id format_ids format_option_refs format_kind params
    measurement_terms performance_standards committed_metrics agency_estimate_number`),
];
const CHANGED_PACKAGE = [...ANY_PACKAGE, 'package_id'];
const CANCELED_PACKAGE = fields('package_id canceled cancellation_reason');
const MOST_NAMED = 20;

const others = (source: object, read: string[], prefix = ''): string[] =>
  Object.keys(source)
    .filter((name) => !read.includes(name))
    .map((name) => prefix + name.slice(0, 64).toWellFormed());

const inNewPackages = (packages: object[] = [], list: string): string[] =>
  packages.flatMap((pkg, index) => others(pkg, NEW_PACKAGE, `${list}[${index}].`));

/** AdCP has a seller accept fields that it does not know, so they are named in the answer and not refused. */
function notesOn(unread: string[]): string[] {
  const more = unread.length > MOST_NAMED ? `, and ${unread.length - MOST_NAMED} more` : '';
  return unread.length > 0 ? [`These had no effect: ${unread.slice(0, MOST_NAMED).join(', ')}${more}.`] : [];
}

export const unreadInCreate = (request: CreateRequest): string[] =>
  notesOn([...others(request, CREATE), ...inNewPackages(request.packages, 'packages')]);

export const unreadInUpdate = (request: UpdateRequest): string[] =>
  notesOn([
    ...others(request, UPDATE),
    ...(request.packages ?? []).flatMap((pkg, index) =>
      others(pkg, pkg.canceled ? CANCELED_PACKAGE : CHANGED_PACKAGE, `packages[${index}].`),
    ),
    ...inNewPackages(request.new_packages, 'new_packages'),
  ]);
