import { isDeepStrictEqual } from 'node:util';
import { FORMAT_KINDS } from '../../../crds/tenant/product.ts';
import { principalOf } from '../../audit/entry.ts';
import { CREATIVE_STATUSES, libraryOf } from '../../sales/creatives/creative.ts';
import type { CreativeAsset, CreativeStatus } from '../../sales/creatives/creative.ts';
import { seedCreative } from '../../sales/creatives/seed.ts';
import { canMove, holdCreative, moveCreative } from '../../sales/creatives/status.ts';
import { usesOf } from '../../sales/creatives/uses.ts';
import { awaitTask } from '../../sales/tasks/lifecycle.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import { seedFormat } from '../../store/seeded-formats.ts';
import { ScenarioError } from '../tool.ts';
import type { Body, Scenario } from '../tool.ts';

const ID = { type: 'string', minLength: 1, maxLength: 255 };
const STATUS = { enum: CREATIVE_STATUSES };
const FORMAT_LISTS = [
  'renders',
  'assets',
  'disclosure_capabilities',
  'input_format_ids',
  'output_format_ids',
];

const notFound = (id: string): ScenarioError => new ScenarioError('NOT_FOUND', `There is no creative ${id}.`);

function assertSameFixture(earlier: Body, later: Body): void {
  const fields = Object.keys({ ...earlier, ...later }).filter(
    (name) => !isDeepStrictEqual(earlier[name], later[name]),
  );
  if (fields.length > 0)
    throw new ScenarioError(
      'INVALID_PARAMS',
      `That id is already seeded, and differs in: ${fields.join(', ')}.`,
    );
}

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

const seedCreativeScenario: Scenario<{
  creative_id: string;
  fixture?: Partial<CreativeAsset> & { status?: CreativeStatus };
}> = {
  name: 'seed_creative',
  params: {
    type: 'object',
    required: ['creative_id'],
    properties: {
      creative_id: ID,
      fixture: {
        type: 'object',
        properties: {
          name: ID,
          status: STATUS,
          tags: { type: 'array', items: { type: 'string' } },
          format_id: { type: 'object', required: ['id'], properties: { id: ID } },
          format_kind: { enum: FORMAT_KINDS },
          assets: {
            type: ['object', 'array'],
            additionalProperties: { type: ['object', 'array'] },
            items: { type: 'object', required: ['type'] },
          },
        },
      },
    },
  },
  async run(agent, buyer, { creative_id: id, fixture = {} }) {
    const { asset, earlier } = await seedCreative(agent, buyer, id, fixture);
    if (earlier) assertSameFixture(earlier.asset, asset);
    return { message: `Creative ${id} is seeded.` };
  },
};

const seedCreativeFormat: Scenario<{ format_id: string; fixture?: Body }> = {
  name: 'seed_creative_format',
  params: {
    type: 'object',
    required: ['format_id'],
    properties: {
      format_id: { ...ID, pattern: '^[a-zA-Z0-9_-]+$' },
      fixture: {
        type: 'object',
        properties: {
          name: { type: 'string' },
          ...Object.fromEntries(
            FORMAT_LISTS.map((name) => [name, { type: 'array', items: { type: 'object' } }]),
          ),
        },
      },
    },
  },
  async run(agent, { advertiser }, { format_id: id, fixture = {} }) {
    assertSameFixture(await seedFormat(agent.db, advertiser.id, id, fixture), fixture);
    return { message: `Format ${id} is seeded.` };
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

export const scenarios: Scenario[] = [
  forceCreativeStatus,
  seedCreativeScenario,
  seedCreativeFormat,
  queryProvenanceObservations,
];
