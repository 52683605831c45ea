import { SYSTEM } from '../../agent/model/audit.ts';
import { decideApproval } from '../../agent/sales/booking/decide.ts';
import type { TestAgent } from '../support/agent.ts';

/** Decides the approval that a task waits for. */
export async function decide(
  { agent, database }: TestAgent,
  taskId: string,
  decision: { approve: true } | { approve: false; reason: string },
) {
  const [{ id }] = await database.query('SELECT id FROM approvals WHERE task_id = $1', [taskId]);
  await decideApproval(agent, id, { by: SYSTEM, ...decision });
}
