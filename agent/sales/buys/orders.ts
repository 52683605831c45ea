import type { Agent } from '../../agent.ts';
import { principalOf } from '../../audit/entry.ts';
import { AdcpError, unsupported } from '../../errors.ts';
import { newId, publicId } from '../../ids.ts';
import type { Transaction } from '../../store/database.ts';
import { assertCanSpend, checkGovernance } from '../accounts/index.ts';
import type { Buyer } from '../buyer.ts';
import { packagesOfProposal, takeProposal } from '../catalogue/index.ts';
import type { Creative } from '../creatives/creative.ts';
import { saveCreatives } from '../creatives/index.ts';
import { knownDelivery } from '../delivery/read.ts';
import { compare, formatMoney, sum } from '../money.ts';
import type { TaskOrigin } from '../tasks/task.ts';
import { assertReachable } from './ad-buy.ts';
import { newChange, queueChange } from './booking/change.ts';
import type { Change } from './booking/change.ts';
import { applyEdit } from './edit.ts';
import type { Edit, NewPackage } from './edit.ts';
import { findBuy } from './find.ts';
import { budgetTrend } from './media-buy.ts';
import type { MediaBuy } from './media-buy.ts';
import { PackageReader } from './package-requests.ts';
import { pick } from './requests.ts';
import type { CreateRequest, UpdateRequest } from './requests.ts';
import { checkFlight, readInstant } from './rules/flight.ts';
import { enforceRules } from './rules/index.ts';
import { unreadInCreate, unreadInUpdate } from './unread-fields.ts';
import { plannedDelivery } from './views/answers.ts';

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

/** A buyer's request that has passed every check that can be made before its turn. */
export interface Order {
  was: MediaBuy;
  planned: MediaBuy;
  change: Change;
  creatives: Creative[];
}

interface Asking {
  agent: Agent;
  buyer: Buyer;
  origin: TaskOrigin;
}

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

async function assertCoversSpend(agent: Agent, { was, planned, change }: Order): Promise<void> {
  const lowered = planned.packages.filter(
    (pkg, index) => was.packages[index] && compare(pkg.budget, was.packages[index].budget) < 0,
  );
  const rows = lowered.length > 0 ? (await knownDelivery(agent, was)).rows : [];
  for (const { id, budget } of lowered) {
    const spent = sum(
      rows.filter(({ packageId }) => packageId === id).map(({ spend }) => spend),
      was.currency,
    );
    const field = `${change.edit.packages?.find(({ packageId }) => packageId === id)?.field}.budget`;
    if (compare(budget, spent) < 0)
      throw new AdcpError('BUDGET_TOO_LOW', `The package has already spent ${formatMoney(spent)}.`, {
        field,
      });
  }
}

async function judge(
  asking: Asking,
  was: MediaBuy,
  edit: Edit,
  reader: PackageReader,
  request: Record<string, unknown>,
): Promise<Order> {
  const { agent, buyer, origin } = asking;
  const { advertiser, account } = buyer;
  const isNew = was.revision === 0;
  const change = newChange({
    buyId: was.id,
    blank: isNew ? was : undefined,
    edit,
    by: 'buyer',
    principal: principalOf(advertiser),
    advertiser,
    version: origin.version ?? '3.1',
    notes: reader.notes,
  });
  const planned = applyEdit(was, edit, 'buyer', change.at);
  assertReachable(agent, was);
  enforceRules(agent, change, was, planned);
  const order = { was, planned, change, creatives: [...reader.creatives.values()] };
  await assertCoversSpend(agent, order);
  const raises = isNew || budgetTrend(was, planned) > 0;
  const resumes = [edit, ...(edit.packages ?? []).map(({ set }) => set)].some((one) => one?.paused === false);
  if (account && (raises || resumes)) assertCanSpend(account);
  // Stopping is never put to the governance agent, so that its being down cannot keep an ad running.
  if (
    raises ||
    edit.startTime ||
    edit.endTime ||
    edit.packages?.some(({ set }) => set?.targeting ?? set?.startTime ?? set?.endTime)
  ) {
    const tool = isNew ? 'create_media_buy' : 'update_media_buy';
    await checkGovernance(agent, buyer, {
      tool,
      request,
      mediaBuyId: publicId(was.id),
      plannedDelivery: plannedDelivery(planned),
      planId: planned.terms.plan_id as string | undefined,
    });
  }
  return order;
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
    id: newId('mb'),
    advertiserId: buyer.advertiser.id,
    accountId: buyer.account?.id,
    sandbox: buyer.sandbox,
    status: 'pending_creatives',
    revision: 0,
    currency,
    paused: false,
    brand: request.brand,
    terms: pick(request, KEPT_FIELDS),
    packages: [],
    adapter: agent.adapter.name,
    dryRun: (agent.config.adapter.dryRun && !buyer.sandbox) || undefined,
    adServer: { orderId: '', packages: {} },
    createdAt: now,
    updatedAt: now,
  };
  return judge(asking, blank, { ...edit, newPackages }, reader, request);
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
  return judge(asking, was, edit, reader, request);
}

/** Returns the id of the task that will carry the order out. */
export async function acceptOrder(
  { agent, buyer, origin }: Asking,
  tx: Transaction,
  { was, change, creatives }: Order,
): Promise<string> {
  const proposalId = change.blank?.terms.proposal_id as string | undefined;
  if (proposalId) await takeProposal(tx, buyer, proposalId, was.id);
  if (creatives.length > 0) await saveCreatives(agent, tx, change.principal, creatives);
  // The task is the account's that asked, which holds its idempotency key, even when the buy has none.
  return queueChange(agent, tx, { ...was, accountId: buyer.account?.id }, change, origin);
}
