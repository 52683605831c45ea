import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { chosenId, GENERATED_ID } from '../../model/ids.ts';
import type { Body } from '../../model/json.ts';
import { findTask } from '../../sales/tasks/find.ts';
import { moveTask } from '../../sales/tasks/lifecycle.ts';
import { transaction } from '../../store/database.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';
import { seedBuy } from '../seeds/buy.ts';
import { writeForcedArm } from '../store/forced-arms.ts';

function forceArm(tool: string): Scenario<{ arm: string; task_id: string; message?: string }> {
  return {
    name: `force_${tool}_arm`,
    params: {
      type: 'object',
      required: ['arm', 'task_id'],
      properties: {
        arm: { const: 'submitted' },
        task_id: { type: 'string', minLength: 1, maxLength: 128, not: { pattern: GENERATED_ID.source } },
        message: { type: 'string', maxLength: 2000 },
      },
    },
    async run(agent, buyer, { arm, task_id, message }) {
      await writeForcedArm(agent.db, buyer, tool, { taskId: task_id, message: message ?? null });
      return { forced: { arm, task_id } };
    },
  };
}

async function completeTask(
  agent: Agent,
  buyer: Buyer,
  { task_id: id, result }: { task_id: string; result: Body },
): Promise<Body> {
  const task = await findTask(agent, { ...buyer, account: undefined }, id).catch((error: unknown) => {
    throw error instanceof AdcpError ? new ScenarioError('NOT_FOUND', error.message) : error;
  });
  // A real booking is finished by the ad server, never by a made-up result.
  if (task.id !== chosenId(buyer.advertiser.id, id))
    throw new ScenarioError(
      'INVALID_STATE',
      'Only a task that the controller forced can be completed by it.',
      task.status,
    );
  const needed =
    task.type === 'create_media_buy'
      ? typeof result.media_buy_id === 'string' && Array.isArray(result.packages)
      : Array.isArray(result.products);
  if (!needed) throw new ScenarioError('INVALID_PARAMS', `The result is not an answer of ${task.type}.`);
  await transaction(agent.db, async (tx) => {
    if (!(await moveTask(agent, tx, task.id, { status: 'completed', result })))
      throw new ScenarioError('INVALID_TRANSITION', `The task is already ${task.status}.`, task.status);
    if (task.type === 'create_media_buy')
      await seedBuy(agent, tx, buyer, String(result.media_buy_id), {
        ...result,
        status: result.media_buy_status ?? 'active',
      });
  });
  return { previous_state: task.status, current_state: 'completed' };
}

export const taskScenarios: Scenario[] = [
  forceArm('create_media_buy'),
  forceArm('get_products'),
  {
    name: 'force_task_completion',
    params: {
      type: 'object',
      required: ['task_id', 'result'],
      properties: { task_id: { type: 'string' }, result: { type: 'object' } },
    },
    run: completeTask,
  },
];
