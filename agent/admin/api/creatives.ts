import { z } from 'zod';
import type { Creative } from '../../model/creative.ts';
import { toAdCreative } from '../../sales/creatives/ad-creative.ts';
import { PREVIEW_SANDBOX, renderPreview } from '../../sales/creatives/preview.ts';
import { versionOf } from '../../sales/creatives/revision.ts';
import { judgeCreative } from '../../sales/trafficking/status.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import { existing, invalid } from '../http/problem.ts';
import { flag, reason, reference } from './fields.ts';
import { route } from './route.ts';

/** In the query or the body, not the path: a buyer chooses a creative's id, and ".." would not survive a path. */
const which = { advertiserId: reference, sandbox: flag.default(false), id: reference };

export interface CreativeView extends Pick<
  Creative,
  'id' | 'advertiserId' | 'sandbox' | 'status' | 'rejectionReason'
> {
  name: string;
  /** Changes when the ad does. */
  version: string;
  kind: string;
  width?: number;
  height?: number;
}

export function creativeViewOf(creative: Creative): CreativeView {
  const { id, advertiserId, sandbox, status, rejectionReason } = creative;
  const { name, kind, width, height } = toAdCreative(creative);
  return {
    id,
    advertiserId,
    sandbox,
    status,
    rejectionReason,
    version: versionOf(creative),
    name,
    kind,
    width,
    height,
  };
}

export const creativeRoutes = {
  'GET /creatives/preview': route('Viewer', which, async ({ agent, response }, { id, ...owner }) => {
    const creative = existing((await findCreatives(agent.db, owner, [id])).get(id), `creative ${id}`);
    // `sandbox` gives the buyer's markup an origin of its own, even when this is opened outside the console's frame.
    response.set('content-security-policy', `sandbox ${PREVIEW_SANDBOX}; frame-ancestors 'self'`);
    response.removeHeader('cross-origin-opener-policy');
    response.type('html').send(renderPreview(creative.asset));
  }),

  'POST /creatives/status': route(
    'Approver',
    {
      ...which,
      status: z.enum(['approved', 'rejected', 'suspended']),
      reason: reason.optional(),
      version: reference.optional(),
    },
    async ({ agent, principal }, { id, status, reason, version, ...owner }) => {
      if (status !== 'approved' && !reason) throw invalid([{ path: ['reason'], message: 'is needed' }]);
      await transaction(agent.db, (tx) =>
        judgeCreative(agent, tx, owner, id, { to: status, by: principal, reason, version }),
      );
    },
  ),
};
