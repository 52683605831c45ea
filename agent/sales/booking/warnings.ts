import type { Agent } from '../../agent.ts';
import type { Approval } from '../../model/approval.ts';
import { AdcpError } from '../../model/errors.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { saleAsAsked } from '../avails/take.ts';
import { findingsOn } from '../avails/warnings.ts';
import { changesUnderWay } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import { assertMayBuy } from '../rules/may-buy.ts';
import { buysMore, digestOfTerms, saleProblem } from '../rules/review.ts';

/** What a person should know before deciding, as things stand now. Not for use inside a transaction. */
export async function warningsOn(agent: Agent, approval: Approval): Promise<string[]> {
  if (approval.status !== 'waiting' || approval.kind === 'creative') return [];
  const change =
    approval.kind === 'handOff'
      ? (await changesUnderWay(agent.db, approval.subjectId)).find(({ taskId }) => taskId === approval.taskId)
      : (approval.payload as Change);
  const was = change?.blank ?? (await selectBuy(agent.db, approval.subjectId));
  if (!change || !was) return [];
  const warnings: string[] = [];
  if (change.approvedOn && change.approvedOn !== digestOfTerms(was))
    warnings.push(
      'The media buy has changed since this was asked. If it still needs approval, it will be asked for again as it then stands.',
    );
  try {
    const now = new Date().toISOString();
    const planned = applyEdit(was, change.edit, change.by, now);
    for (const pkg of was.sandbox ? [] : planned.packages.slice(was.packages.length))
      warnings.push((await saleProblem(agent, planned, pkg)) ?? '');
    const { refusals, doubts } = await findingsOn(agent, saleAsAsked({ ...change, at: now }, was, planned));
    warnings.push(...doubts);
    if (change.by === 'buyer' && buysMore(change, was, planned)) await assertMayBuy(agent, was);
    if (refusals[0]) throw refusals[0];
  } catch (error) {
    if (!(error instanceof AdcpError)) throw error;
    warnings.push(
      `${error.message} ${approval.kind === 'handOff' ? 'Do not enter this.' : 'Approving this will not book it.'}`,
    );
  }
  return warnings.filter(Boolean);
}
