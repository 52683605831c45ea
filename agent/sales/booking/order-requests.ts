import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { pick } from '../../model/json.ts';
import { applyEdit } from '../buys/edit.ts';
import type { Edit, NewPackage } from '../buys/edit.ts';
import { findBuy } from '../buys/find.ts';
import { newBuyId, withTraceableIds } from '../buys/new-ids.ts';
import type { CreateRequest, UpdateRequest } from '../buys/requests.ts';
import { packagesOfProposal } from '../catalogue/proposals/commitment.ts';
import { checkFlight, readInstant } from '../rules/flight.ts';
import { judge } from './orders.ts';
import type { Asking, Order } from './orders.ts';
import { PackageReader } from './package-requests.ts';
import { unreadInCreate, unreadInUpdate } from './unread-fields.ts';

const KEPT_FIELDS = [
  'po_number',
  'agency_estimate_number',
  'advertiser_industry',
  'invoice_recipient',
  'io_acceptance',
  'plan_id',
  'proposal_id',
  'context',
  'ext',
];

function readFlightAndWebhooks({ agent, origin }: Asking, request: CreateRequest | UpdateRequest): Edit {
  const { start_time: start, end_time: end, reporting_webhook: reportingWebhook, paused } = request;
  if (reportingWebhook) agent.outbound.check(reportingWebhook.url, 'reporting_webhook.url');
  return {
    paused,
    reportingWebhook,
    startTime: start === 'asap' ? start : start && readInstant(start, 'start_time'),
    endTime: end && readInstant(end, 'end_time'),
    notify: origin.webhook && { ...origin, idempotencyKey: undefined },
  };
}

async function readPackages(
  { agent, buyer }: Asking,
  reader: PackageReader,
  request: CreateRequest,
): Promise<NewPackage[]> {
  const { proposal_id, packages, total_budget, io_acceptance } = request;
  if (proposal_id !== undefined && packages)
    throw new AdcpError('INVALID_REQUEST', 'Send packages or a proposal_id, not both.', {
      field: 'packages',
    });
  if (proposal_id === undefined && total_budget)
    throw unsupported('total_budget', 'applies to a proposal only: each package has its own budget');
  const wanted =
    proposal_id === undefined
      ? (packages ?? []).map((own) => ({ request: own, product: undefined }))
      : await packagesOfProposal(agent, buyer, { proposal_id, total_budget, io_acceptance });
  const read: NewPackage[] = [];
  for (const [index, { request: asked, product }] of wanted.entries())
    read.push(await reader.readNew(asked, `packages[${index}]`, product));
  return read;
}

export async function readCreate(asking: Asking, request: CreateRequest): Promise<Order> {
  const { agent, buyer } = asking;
  if (request.artifact_webhook) throw unsupported('artifact_webhook');
  const edit = readFlightAndWebhooks(asking, request);
  const now = new Date().toISOString();
  const flight = {
    startTime: edit.startTime === 'asap' ? now : (edit.startTime ?? now),
    endTime: edit.endTime ?? now,
  };
  // The flight is judged first: it is wrong whichever products were asked for.
  checkFlight(undefined, flight, '', { askedAt: now, now });
  const reader = new PackageReader(agent, buyer);
  reader.notes.push(...unreadInCreate(request));
  const newPackages = await readPackages(asking, reader, request);
  const currency = newPackages[0]?.pkg.budget.currency;
  if (!currency)
    throw new AdcpError('INVALID_REQUEST', 'Send packages or a proposal_id.', { field: 'packages' });
  const blank: MediaBuy = {
    ...flight,
    id: newBuyId(agent, buyer, request),
    advertiserId: buyer.advertiser.id,
    accountId: buyer.account?.id,
    sandbox: buyer.sandbox,
    status: 'pending_creatives',
    revision: 0,
    currency,
    paused: false,
    timeZone: agent.config.timeZone,
    brand: request.brand,
    terms: pick(request, KEPT_FIELDS),
    packages: [],
    adapter: agent.adapter.name,
    dryRun: (agent.config.adapter.dryRun && !buyer.sandbox) || undefined,
    adServer: { orderId: '', packages: {} },
    createdAt: now,
    updatedAt: now,
  };
  edit.newPackages = withTraceableIds(agent, blank, request, newPackages);
  return judge(asking, blank, edit, reader, request);
}

export async function readUpdate(asking: Asking, request: UpdateRequest): Promise<Order> {
  const { agent, buyer } = asking;
  const was = await findBuy(agent, buyer, request.media_buy_id);
  const reader = new PackageReader(agent, { ...buyer, sandbox: was.sandbox });
  const { revision } = request;
  if (request.canceled) {
    const ignored = Object.keys(
      pick(request, [
        'paused',
        'start_time',
        'end_time',
        'packages',
        'new_packages',
        'invoice_recipient',
        'reporting_webhook',
      ]),
    );
    if (ignored.length > 0) reader.notes.push(`The cancellation overrides ${ignored.join(', ')}.`);
    return judge(asking, was, { revision, cancel: { reason: request.cancellation_reason } }, reader, request);
  }
  if ('budget' in request || 'total_budget' in request)
    throw unsupported(
      'budget' in request ? 'budget' : 'total_budget',
      'cannot be set on the whole buy: change packages[].budget',
    );
  reader.notes.push(...unreadInUpdate(request));
  // A finished or stale buy is refused as such, before its packages are looked at.
  applyEdit(was, { revision }, 'buyer', was.updatedAt);
  const edit = {
    ...readFlightAndWebhooks(asking, request),
    revision,
    terms: pick(request, ['invoice_recipient']),
    packages: [],
    newPackages: [],
  } as Edit;
  for (const [index, update] of (request.packages ?? []).entries())
    edit.packages?.push(await reader.readUpdate(was, update, `packages[${index}]`));
  for (const [index, added] of (request.new_packages ?? []).entries())
    edit.newPackages?.push(await reader.readNew(added, `new_packages[${index}]`));
  edit.newPackages = withTraceableIds(agent, was, request, edit.newPackages);
  return judge(asking, was, edit, reader, request);
}
