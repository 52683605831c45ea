import { forgetPreviews } from '../../sales/creatives/preview-pages.ts';
import type { Feature } from '../tool.ts';
import { listCreativeFormats } from './list-creative-formats.ts';
import { listCreatives } from './list-creatives.ts';
import { previewCreative } from './preview-creative.ts';
import { syncCreatives } from './sync-creatives.ts';
import { validateInput } from './validate-input.ts';

export const creatives: Feature = {
  tools: [listCreativeFormats, syncCreatives, listCreatives, previewCreative, validateInput],
  jobs: [forgetPreviews],
  capabilities: ({ config }) => ({
    media_buy: {
      creative_approval_mode: config.approvals.creatives === 'Manual' ? 'require_human' : 'auto_approve',
    },
    creative: { has_creative_library: true },
  }),
};
