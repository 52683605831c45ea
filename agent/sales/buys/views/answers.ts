import { livePackages, SIMULATOR, totalBudget } from '../../../model/buy.ts';
import type { MediaBuy, Package } from '../../../model/buy.ts';
import { publicId } from '../../../model/ids.ts';
import { toNumber } from '../../../model/money.ts';
import type { AdcpVersion } from '../../../model/task.ts';
import { availableActions, validActions } from '../actions.ts';
import { packageView } from './package.ts';

type View = Record<string, unknown>;

/** Says so when a live account's buy is not on any ad server. */
export const makeBelieveFields = ({ dryRun, sandbox, adapter }: MediaBuy): View => ({
  dry_run: dryRun,
  simulated: (adapter === SIMULATOR && !sandbox && !dryRun) || undefined,
});

/** What every answer about a buy says. */
export function buySummary(buy: MediaBuy): View {
  const available = availableActions(buy);
  const recipient = buy.terms.invoice_recipient as object | undefined;
  return {
    media_buy_id: publicId(buy.id),
    revision: buy.revision,
    currency: buy.currency,
    total_budget: toNumber(totalBudget(buy)),
    start_time: buy.startTime,
    end_time: buy.endTime,
    cancellation: buy.cancellation,
    rejection_reason: buy.rejectionReason,
    // Bank details are write-only.
    invoice_recipient: recipient && { ...recipient, bank: undefined },
    valid_actions: validActions(available),
    available_actions: available,
    sandbox: buy.sandbox || undefined,
    ...makeBelieveFields(buy),
  };
}

/** In 3.0, `status` is the buy's. From 3.1 it is the task's. */
const statusOf = ({ status }: MediaBuy, version?: AdcpVersion): View => ({
  status: version === '3.0' ? status : 'completed',
  media_buy_status: status,
});

export function createAnswer(buy: MediaBuy, version?: AdcpVersion): View {
  return {
    ...statusOf(buy, version),
    ...buySummary(buy),
    confirmed_at: buy.createdAt,
    creative_deadline: buy.endTime,
    packages: buy.packages.map(packageView),
  };
}

export function updateAnswer(buy: MediaBuy, affected: Package[], version?: AdcpVersion): View {
  return {
    ...statusOf(buy, version),
    ...buySummary(buy),
    implementation_date: buy.updatedAt,
    affected_packages: affected.map(packageView),
  };
}

/** What a governance agent is asked to judge. */
export function plannedDelivery(buy: MediaBuy): View {
  const packages = livePackages(buy);
  const all = (of: (pkg: Package) => unknown): string[] | undefined => {
    const lists = packages.map((pkg) => of(pkg) as string[] | undefined);
    // One package without a limit leaves the whole buy without one.
    return lists.length === 0 || lists.includes(undefined)
      ? undefined
      : [...new Set(lists.flatMap((list) => list ?? []))];
  };
  return {
    geo: {
      countries: all(({ targeting, product }) => targeting.geo_countries ?? product.countries),
      regions: all(({ targeting }) => targeting.geo_regions),
    },
    channels: all(({ product }) => product.offer.channels),
    start_time: buy.startTime,
    end_time: buy.endTime,
    total_budget: toNumber(totalBudget(buy)),
    currency: buy.currency,
  };
}
