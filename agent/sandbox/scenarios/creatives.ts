import { FORMAT_KINDS } from '../../../crds/tenant/product.ts';
import { CREATIVE_STATUSES } from '../../model/creative.ts';
import type { CreativeAsset, CreativeStatus } from '../../model/creative.ts';
import type { Body } from '../../model/json.ts';
import type { Scenario } from '../scenario.ts';
import { seedCreative } from '../seeds/creative.ts';
import { seedFormat } from '../store/seeded-formats.ts';
import { assertSameFixture } from './reseeding.ts';

const ID = { type: 'string', minLength: 1, maxLength: 255 };
const NAMES = { type: 'array', items: { type: 'string' } };
const listOf = (item: object): object => ({ type: 'array', items: { type: 'object', ...item } });
const FORMAT_IDS = listOf({ required: ['agent_url'], properties: { agent_url: { type: 'string' } } });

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
          status: { enum: CREATIVE_STATUSES },
          tags: NAMES,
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
    if (earlier) assertSameFixture(`Creative ${id}`, earlier.asset, asset);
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
          renders: listOf({}),
          assets: listOf({ properties: { assets: listOf({}) } }),
          accessibility: { type: 'object', required: ['wcag_level'], properties: { wcag_level: ID } },
          supported_disclosure_positions: NAMES,
          disclosure_capabilities: listOf({ required: ['persistence'], properties: { persistence: NAMES } }),
          input_format_ids: FORMAT_IDS,
          output_format_ids: FORMAT_IDS,
        },
      },
    },
  },
  async run(agent, { advertiser }, { format_id: id, fixture = {} }) {
    assertSameFixture(`Format ${id}`, await seedFormat(agent.db, advertiser.id, id, fixture), fixture);
    return { message: `Format ${id} is seeded.` };
  },
};

export const seedScenarios: Scenario[] = [seedCreativeScenario, seedCreativeFormat];
