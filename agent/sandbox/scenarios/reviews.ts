import { principalOf } from '../../model/audit.ts';
import { CREATIVE_STATUSES, libraryOf } from '../../model/creative.ts';
import type { CreativeStatus } from '../../model/creative.ts';
import { usesOf } from '../../sales/creatives/uses.ts';
import { awaitTask } from '../../sales/tasks/lifecycle.ts';
import { canMove, holdCreative, moveCreative } from '../../sales/trafficking/status.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';

const ID = { type: 'string', minLength: 1, maxLength: 255 };
const STATUS = { enum: CREATIVE_STATUSES };

const notFound = (id: string): ScenarioError => new ScenarioError('NOT_FOUND', `There is no creative ${id}.`);

const forceCreativeStatus: Scenario<{
  creative_id: string;
  status: CreativeStatus;
  rejection_reason?: string;
  reason_code?: string;
  reason_detail?: string;
}> = {
  name: 'force_creative_status',
  params: {
    type: 'object',
    required: ['creative_id', 'status'],
    properties: {
      creative_id: ID,
      status: STATUS,
      rejection_reason: { type: 'string' },
      reason_code: { type: 'string' },
      reason_detail: { type: 'string' },
    },
  },
  async run(agent, buyer, { creative_id: id, status: to, reason_code: reasonCode, ...reasons }) {
    const move = {
      to,
      reasonCode,
      by: principalOf(buyer.advertiser),
      reason: reasons.rejection_reason ?? reasons.reason_detail,
    };
    const { from, taskIds } = await transaction(agent.db, async (tx) => {
      const creative = await holdCreative(tx, libraryOf(buyer), id);
      if (!creative) throw notFound(id);
      const { status } = creative;
      if (status === to) return { from: status, taskIds: [] };
      if (!canMove(status, to))
        throw new ScenarioError(
          'INVALID_TRANSITION',
          `A creative that is ${status} cannot become ${to}.`,
          status,
        );
      if (to === 'archived' && (await usesOf(tx, creative, [id])).size > 0)
        throw new ScenarioError(
          'INVALID_TRANSITION',
          'A seller cannot archive a creative that a buy uses.',
          status,
        );
      return { from: status, taskIds: await moveCreative(agent, tx, creative, move) };
    });
    await Promise.all(taskIds.map((taskId) => awaitTask(agent, taskId)));
    return { previous_state: from, current_state: to };
  },
};

const queryProvenanceObservations: Scenario<{ creative_id: string }> = {
  name: 'query_provenance_audit_observations',
  params: { type: 'object', required: ['creative_id'], properties: { creative_id: ID } },
  async run(agent, buyer, { creative_id: id }) {
    const creative = (await findCreatives(agent.db, libraryOf(buyer), [id])).get(id);
    if (!creative) throw notFound(id);
    return { creative_id: id, audit_observations: creative.observations ?? [] };
  },
};

export const reviewScenarios: Scenario[] = [forceCreativeStatus, queryProvenanceObservations];
