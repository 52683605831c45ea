import { principalOf } from '../../audit/entry.ts';
import { unsupported } from '../../errors.ts';
import type { CreativeAsset } from '../../sales/creatives/creative.ts';
import { admitCreative, saveCreatives } from '../../sales/creatives/index.ts';
import type { Tool } from '../tool.ts';

export const syncCreatives: Tool<{ creatives: CreativeAsset[] } & Record<string, unknown>> = {
  name: 'sync_creatives',
  description: 'Adds creatives to your library, or updates them by creative_id.',
  writes: true,
  async run(call, request) {
    const { agent, buyer } = call;
    for (const field of ['assignments', 'creative_ids', 'delete_missing', 'dry_run'])
      if (request[field]) throw unsupported(field);
    const creatives = await Promise.all(
      request.creatives.map((asset, index) => admitCreative(agent, buyer, asset, `creatives[${index}]`)),
    );
    return call.commit(async (tx) => {
      const { revisions } = await saveCreatives(agent, tx, principalOf(buyer.advertiser), creatives);
      return {
        creatives: revisions.map(({ creative: { id, status }, action }) => ({
          creative_id: id,
          action,
          status,
        })),
      };
    });
  },
};
