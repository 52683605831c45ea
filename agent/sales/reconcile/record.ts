import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { statusAfterChange } from '../../model/buy-status.ts';
import type { HistoryEntry, MediaBuy } from '../../model/buy.ts';
import { insertAccount } from '../../store/accounts.ts';
import { withdrawApprovals } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';
import { selectWaitingBooker } from '../../store/reconciled.ts';
import { auditDetailsOf } from '../accounts/resolve.ts';
import { queueDriftCheck } from '../booking/drift.ts';
import { recordBuy } from '../booking/record.ts';
import { answerAgain, stoppedSince } from '../booking/retry-answers.ts';
import type { Change } from '../buys/change.ts';
import { differences, summarise } from '../buys/difference.ts';
import { releaseProposal } from '../catalogue/proposals/commitment.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { keepInlineCreatives } from '../trafficking/inline.ts';
import type { Adoption } from './finding.ts';

/** A backup can hold the request for an approval that was given after it. `adopted` is nothing for a stop. */
export async function closeWaitingBooking(
  agent: Agent,
  tx: Transaction,
  buyId: string,
  adopted?: MediaBuy,
): Promise<void> {
  const advertiserId = await selectWaitingBooker(tx, buyId);
  if (!advertiserId) return;
  const subject = { kind: 'mediaBuy' as const, advertiserId, sandbox: false, subjectId: buyId };
  for (const { payload } of await withdrawApprovals(tx, subject)) {
    const { taskId, version } = payload as Change;
    if (adopted) await keepInlineCreatives(agent, tx, taskId);
    const outcome = adopted
      ? { status: 'completed' as const, result: { ...answerAgain(adopted, version), replayed: undefined } }
      : { status: 'failed' as const, error: stoppedSince(buyId).wire };
    await moveTask(agent, tx, taskId, outcome);
  }
  if (!adopted) await releaseProposal(tx, buyId);
}

export async function recordAdoption(
  agent: Agent,
  tx: Transaction,
  { was, buy: next, account }: Adoption,
  { stored, clockSteps, principal }: { stored?: MediaBuy; clockSteps: HistoryEntry[]; principal: Principal },
): Promise<void> {
  if (account && (await insertAccount(tx, account)))
    await agent.audit.record(tx, {
      operation: 'account.opened',
      principal,
      details: auditDetailsOf(account),
    });
  const now = new Date().toISOString();
  const buy = { ...next, status: statusAfterChange(next, now), revision: was.revision + 1, updatedAt: now };
  const summary = summarise([{ text: 'recovered from the ad server' }, ...differences(was, buy)]);
  const action = stored ? 'updated_packages' : 'created';
  await recordBuy(agent, tx, {
    stored: stored ?? was,
    buy,
    history: [...clockSteps, { revision: buy.revision, at: now, actor: principal.id, action, summary }],
    operation: 'media_buy.recovered',
    principal,
    unasked: true,
  });
  if (!stored) await closeWaitingBooking(agent, tx, buy.id, buy);
  // It knows more ways to tell that a line is paused.
  await queueDriftCheck(agent, tx, buy.id);
}
