import type { Agent } from '../../agent.ts';
import { assignedCreativeIds, isFinished } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { pick } from '../../model/json.ts';
import { webhookActivityOf } from '../../outbox/index.ts';
import { describeAccounts } from '../../sales/accounts/describe.ts';
import { buySummary } from '../../sales/buys/views/answers.ts';
import { creativeApproval, impairmentsOf } from '../../sales/buys/views/health.ts';
import { packageView } from '../../sales/buys/views/package.ts';
import { snapshotsOf } from '../../sales/delivery/snapshots.ts';
import { findCreatives } from '../../store/creatives.ts';
import { selectHistory } from '../../store/media-buys.ts';

type View = Record<string, unknown>;

export interface Extras {
  snapshots?: boolean;
  history?: number;
  webhookActivity?: number;
}

function packageStatus(buy: MediaBuy, pkg: Package, library: Map<string, Creative>): View {
  const waits = pkg.placed.length === 0 && !pkg.cancellation && !isFinished(buy);
  return {
    ...packageView(pkg),
    creative_approvals:
      pkg.assignments.length > 0
        ? pkg.assignments.map((assignment) =>
            creativeApproval(assignment, library.get(assignment.creativeId)),
          )
        : undefined,
    format_ids_pending: waits ? (pkg.selection.format_ids ?? pkg.product.offer.format_ids) : undefined,
  };
}

async function describeBuy(
  agent: Agent,
  buy: MediaBuy,
  library: Map<string, Creative>,
  extras: Extras,
): Promise<View> {
  const impairments = await impairmentsOf(agent, buy, library);
  const snapshots = extras.snapshots ? await snapshotsOf(agent, buy) : undefined;
  const history = extras.history ? await selectHistory(agent.db, buy.id, extras.history) : undefined;
  return {
    ...pick(buy.terms, ['context', 'ext', 'po_number', 'agency_estimate_number', 'proposal_id', 'plan_id']),
    ...buySummary(buy),
    status: buy.status,
    paused: buy.paused,
    brand: buy.brand,
    health: impairments.length > 0 ? 'impaired' : 'ok',
    impairments,
    creative_deadline: buy.endTime,
    confirmed_at: buy.createdAt,
    created_at: buy.createdAt,
    updated_at: buy.updatedAt,
    packages: buy.packages.map((pkg) => ({ ...packageStatus(buy, pkg, library), ...snapshots?.get(pkg.id) })),
    // The buyer learns that the seller acted, and not which person did.
    history: history?.map(({ at, actor, ...entry }) => ({
      ...entry,
      timestamp: at,
      actor: actor.startsWith('advertiser:') ? actor : 'seller',
    })),
    webhook_activity: extras.webhookActivity
      ? await webhookActivityOf(agent, buy.id, extras.webhookActivity)
      : undefined,
  };
}

/** One advertiser's buys, as get_media_buys shows them. */
export async function describeBuys(agent: Agent, buys: MediaBuy[], extras: Extras): Promise<View[]> {
  const libraries = new Map<boolean, Map<string, Creative>>();
  for (const [sandbox, group] of Map.groupBy(buys, (buy) => buy.sandbox)) {
    const ids = group.flatMap(assignedCreativeIds);
    if (group[0] && ids.length > 0) libraries.set(sandbox, await findCreatives(agent.db, group[0], ids));
  }
  const accountIds = [...new Set(buys.flatMap(({ accountId }) => accountId ?? []))];
  const accounts =
    buys[0] && accountIds.length > 0
      ? await describeAccounts(agent, accountIds, buys[0].advertiserId)
      : undefined;
  return Promise.all(
    buys.map(async (buy) => ({
      ...(await describeBuy(agent, buy, libraries.get(buy.sandbox) ?? new Map(), extras)),
      account: accounts?.get(buy.accountId ?? ''),
    })),
  );
}
