import type { Audience } from '../../model/audience.ts';
import { principalOf } from '../../model/audit.ts';
import { usableBy } from '../../sales/accounts/audiences.ts';
import { saveAudience, selectAudiencesById } from '../../store/audiences.ts';
import { transaction } from '../../store/database.ts';
import { lockAudiences } from '../../tools/accounts/sync-audiences.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';

export const forceAudienceStatus: Scenario<{
  audience_id: string;
  status: Audience['status'];
  reason?: string;
}> = {
  name: 'force_audience_status',
  params: {
    type: 'object',
    required: ['audience_id', 'status'],
    properties: {
      audience_id: { type: 'string' },
      status: { enum: ['processing', 'ready', 'too_small', 'suspended'] },
      reason: { type: 'string', maxLength: 500 },
    },
  },
  run: (agent, { advertiser, account }, { audience_id: id, status, reason }) =>
    transaction(agent.db, async (tx) => {
      await lockAudiences(tx, advertiser.id);
      const audience = usableBy(await selectAudiencesById(tx, advertiser.id, [id]), account?.id, true).get(
        id,
      );
      if (!audience) throw new ScenarioError('NOT_FOUND', `There is no sandbox audience ${id}.`);
      if (audience.status !== status) {
        await saveAudience(tx, { ...audience, status, reason: reason ?? null, since: new Date() });
        const details = { summary: `${id}: ${status}`, audienceId: id, status, sandbox: true };
        await agent.audit.record(tx, {
          operation: 'audience.status_changed',
          principal: principalOf(advertiser),
          details,
        });
      }
      return { previous_state: audience.status, current_state: status };
    }),
};
