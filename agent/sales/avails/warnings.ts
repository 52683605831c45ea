import type { Agent } from '../../agent.ts';
import type { JobKind } from '../../jobs/job.ts';
import { SYSTEM } from '../../model/audit.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { newId, publicId } from '../../model/ids.ts';
import { afterCommit, transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { isGuaranteed } from './claims.ts';
import { creditLimitOf, judgeCredit } from './credit.ts';
import type { Sale } from './deals.ts';
import { askingForMore, judgeInventory } from './inventory.ts';
import type { Findings } from './inventory.ts';
import { exclusivityOf, limitsOf, refreshLimits } from './limits.ts';
import { productIdsOf } from './take.ts';
import { forgetUnsold } from './unsold.ts';

/** All that staff should know of a sale, as things stand now. Not for use inside a transaction. */
export async function findingsOn(agent: Agent, sale: Sale): Promise<Findings> {
  const packages = askingForMore(agent, sale);
  if (packages.length === 0) return { refusals: [], doubts: [] };
  await refreshLimits(agent, agent.db, productIdsOf(packages), false);
  const { refusals, doubts } = await judgeInventory(agent, agent.db, sale, packages, true);
  const limit = creditLimitOf(await findAdvertiser(agent, sale.is.advertiserId), sale.is.currency);
  const overCredit = limit && (await judgeCredit(agent, agent.db, sale, limit));
  return { refusals: overCredit ? [...refusals, overCredit] : refusals, doubts: [...new Set(doubts)] };
}

export const warnStaff: JobKind<Sale> = {
  name: 'warn-of-overselling',
  concurrency: 4,
  async run(agent, job) {
    const { is } = job.payload;
    const { refusals, doubts } = await findingsOn(agent, job.payload);
    const warnings = [...refusals.map(({ message }) => `Recorded past a limit: ${message}`), ...doubts];
    if (warnings.length === 0) return;
    await transaction(agent.db, async (tx) => {
      await job.finish(tx);
      await agent.audit.record(tx, {
        operation: 'avails.warning',
        principal: SYSTEM,
        details: { mediaBuyId: publicId(is.id), advertiserId: is.advertiserId, summary: warnings.join(' ') },
      });
    });
  },
};

/**
 * Call it in the transaction that stores a buy. `unjudged` is for an edit made on the ad server, which is recorded even
 * when it oversells. The looking is left to a job, which travels with the commit, so that no booking waits for it.
 */
export async function watchSale(
  agent: Agent,
  tx: Transaction,
  { was, is, unjudged }: { was: MediaBuy; is: MediaBuy; unjudged: boolean },
): Promise<void> {
  afterCommit(tx, () => forgetUnsold(agent, is));
  const watched = askingForMore(agent, { was, is }).some(
    ({ product }) =>
      unjudged ||
      exclusivityOf(agent, product) === 'category' ||
      (isGuaranteed(product) && limitsOf(agent, product.offer.product_id).estimate),
  );
  if (watched)
    await agent.jobs.enqueue(tx, warnStaff.name, { was, is }, { lane: newId('avails'), firstInLane: true });
}
