import { AdcpError } from '../model/errors.ts';
import { chosenId } from '../model/ids.ts';
import { deleteSandboxTask, insertTask } from '../store/tasks.ts';
import type { Answer, Call } from '../tools/tool.ts';
import { hasForcedArm, takeForcedArm } from './store/forced-arms.ts';

/** The `submitted` answer that the test controller ordered for this advertiser's next sandbox call, if it did. */
export async function answerIfForced(
  { agent, buyer, origin, commit }: Call,
  tool: string,
): Promise<Answer | undefined> {
  if (!(await hasForcedArm(agent.db, buyer, tool))) return undefined;
  return commit(async (tx) => {
    const arm = await takeForcedArm(tx, buyer, tool);
    if (!arm)
      throw new AdcpError('CONFLICT', 'Another call has just taken the forced answer. Send this one again.');
    const id = chosenId(buyer.advertiser.id, arm.taskId);
    await deleteSandboxTask(tx, id);
    await insertTask(tx, {
      id,
      advertiserId: buyer.advertiser.id,
      accountId: buyer.account?.id,
      sandbox: true,
      type: tool,
      status: 'submitted',
      announced: true,
      origin,
    });
    return { status: 'submitted', task_id: arm.taskId, message: arm.message ?? undefined };
  });
}
