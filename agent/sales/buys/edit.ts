import { isFinished, packageOf, released } from '../../model/buy.ts';
import type { Assignment, Cancellation, MediaBuy, Package, ReportingWebhook } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { money } from '../../model/money.ts';
import type { TaskOrigin } from '../../model/task.ts';

/** What is asked of one package. Times are in UTC, as `toISOString` writes them, so they compare as text. */
export interface PackageEdit {
  packageId: string;
  /** Where it stands in the request, for errors. */
  field: string;
  budget?: number;
  bid?: number;
  /** Replaces these fields. */
  set?: Partial<Pick<Package, 'impressions' | 'pacing' | 'startTime' | 'endTime' | 'paused' | 'targeting'>>;
  terms?: Record<string, unknown>;
  assignments?: { list: Omit<Assignment, 'assignedAt'>[]; keepOthers?: boolean };
  cancel?: { reason?: string };
}

/** A package to add. A time that it leaves out is the buy's. */
export interface NewPackage {
  field: string;
  pkg: Omit<Package, 'startTime' | 'endTime'>;
  startTime?: string;
  endTime?: string;
}

/** What is asked of a buy, by anyone. It is applied when its turn comes, to the buy as it is by then. */
export interface Edit {
  revision?: number;
  cancel?: { reason?: string };
  reject?: { reason: string };
  /** Ends the flight now. */
  complete?: boolean;
  /** Begins the flight now, without waiting for creatives. For the test controller. */
  forceStatus?: 'pending_start' | 'active';
  paused?: boolean;
  heldBySeller?: boolean;
  /** Or `asap`. */
  startTime?: string;
  endTime?: string;
  packages?: PackageEdit[];
  newPackages?: NewPackage[];
  terms?: Record<string, unknown>;
  reportingWebhook?: ReportingWebhook;
  notify?: TaskOrigin;
}

const latest = (a: string, b: string): string => (a > b ? a : b);

function assertOpen(buy: MediaBuy, edit: Edit): void {
  if (edit.cancel && buy.status === 'canceled')
    throw new AdcpError('NOT_CANCELLABLE', 'The media buy is already canceled.', { field: 'canceled' });
  if (isFinished(buy))
    throw new AdcpError('INVALID_STATE', `The media buy is ${buy.status}, and can no longer be changed.`);
  if (edit.revision !== undefined && edit.revision !== buy.revision) {
    throw new AdcpError(
      'CONFLICT',
      `The media buy is at revision ${buy.revision}, not ${edit.revision}. Read it again.`,
      {
        field: 'revision',
        details: { expected_version: edit.revision, current_version: buy.revision },
      },
    );
  }
  if (edit.reject && !buy.status.startsWith('pending'))
    throw new AdcpError(
      'INVALID_STATE',
      `The media buy is ${buy.status}. Only a pending one can be rejected.`,
    );
}

function assign(
  pkg: Package,
  { list, keepOthers }: NonNullable<PackageEdit['assignments']>,
  now: string,
): Assignment[] {
  const named = new Map(list.map((assignment) => [assignment.creativeId, assignment]));
  const kept = keepOthers ? pkg.assignments.filter(({ creativeId }) => !named.has(creativeId)) : [];
  const assignedAt = (id: string): string =>
    pkg.assignments.find(({ creativeId }) => creativeId === id)?.assignedAt ?? now;
  return [
    ...kept,
    ...[...named.values()].map((assignment) => ({
      ...assignment,
      assignedAt: assignedAt(assignment.creativeId),
    })),
  ];
}

function editPackage(pkg: Package, edit: PackageEdit, cancellation: Cancellation): Package {
  if (pkg.cancellation) {
    throw new AdcpError(edit.cancel ? 'NOT_CANCELLABLE' : 'INVALID_STATE', `Package ${pkg.id} is canceled.`, {
      field: `${edit.field}.package_id`,
    });
  }
  if (edit.cancel) return { ...released(pkg), cancellation: { ...cancellation, reason: edit.cancel.reason } };
  const { currency } = pkg.budget;
  return {
    ...pkg,
    ...edit.set,
    budget: edit.budget === undefined ? pkg.budget : money(edit.budget, currency),
    bid: edit.bid === undefined || !pkg.bid ? pkg.bid : money(edit.bid, currency),
    terms: { ...pkg.terms, ...edit.terms },
    assignments: edit.assignments ? assign(pkg, edit.assignments, cancellation.canceled_at) : pkg.assignments,
  };
}

/** A package that ran to the edge of the flight moves with it. Any other is only kept inside it. */
function moveWithFlight(
  pkg: Package,
  was: MediaBuy,
  { startTime, endTime }: Pick<MediaBuy, 'startTime' | 'endTime'>,
): Package {
  if (pkg.cancellation) return pkg;
  return {
    ...pkg,
    startTime: pkg.startTime === was.startTime ? startTime : latest(pkg.startTime, startTime),
    endTime: pkg.endTime === was.endTime || pkg.endTime > endTime ? endTime : pkg.endTime,
  };
}

const letGo = (pkg: Package): Package =>
  pkg.heldBySeller ? { ...pkg, paused: false, heldBySeller: undefined } : pkg;

function startOf(buy: MediaBuy, { startTime = buy.startTime, forceStatus }: Edit, now: string): string {
  if (startTime !== 'asap' && forceStatus !== 'active') return startTime;
  return buy.revision > 0 && buy.startTime < now ? buy.startTime : now;
}

/** The buy as an edit would leave it. Pure, so that a retry makes the same plan. The rules judge the result. */
export function applyEdit(buy: MediaBuy, edit: Edit, by: Cancellation['canceled_by'], now: string): MediaBuy {
  assertOpen(buy, edit);
  const cancellation = { canceled_at: now, canceled_by: by };
  if (edit.cancel)
    return {
      ...buy,
      status: 'canceled',
      cancellation: { ...cancellation, reason: edit.cancel.reason },
      packages: buy.packages.map(released),
    };
  if (edit.reject)
    return {
      ...buy,
      status: 'rejected',
      rejectionReason: edit.reject.reason,
      packages: buy.packages.map(released),
    };

  const flight = {
    startTime: startOf(buy, edit, now),
    endTime: edit.complete ? now : (edit.endTime ?? buy.endTime),
  };
  const packages = buy.packages.map((pkg) =>
    moveWithFlight(edit.heldBySeller === false ? letGo(pkg) : pkg, buy, flight),
  );
  for (const change of edit.packages ?? []) {
    const pkg = packageOf({ packages }, change.packageId, `${change.field}.package_id`);
    packages[packages.indexOf(pkg)] = editPackage(pkg, change, cancellation);
  }
  for (const { pkg, startTime, endTime = flight.endTime } of edit.newPackages ?? []) {
    packages.push({
      ...pkg,
      startTime: startTime ?? (buy.revision > 0 ? latest(flight.startTime, now) : flight.startTime),
      endTime,
    });
  }
  return {
    ...buy,
    ...flight,
    packages,
    status: edit.complete ? 'completed' : (edit.forceStatus ?? buy.status),
    paused: edit.paused ?? buy.paused,
    heldBySeller: edit.heldBySeller ?? buy.heldBySeller,
    terms: { ...buy.terms, ...edit.terms },
    reportingWebhook: edit.reportingWebhook ?? buy.reportingWebhook,
    notify: edit.notify ?? buy.notify,
  };
}
