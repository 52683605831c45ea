import type { Feature } from '../tool.ts';
import { syncCreatives } from './sync-creatives.ts';

export const creatives: Feature = {
  tools: [syncCreatives],
  capabilities: ({ config }) => ({
    media_buy: {
      creative_approval_mode: config.approvals.creatives === 'Manual' ? 'require_human' : 'auto_approve',
      features: { inline_creative_management: true },
    },
  }),
};
