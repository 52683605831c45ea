import { accountRoutes } from './accounts.ts';
import { adServerRoutes } from './ad-server.ts';
import { advertiserRoutes } from './advertisers.ts';
import { approvalRoutes } from './approvals.ts';
import { auditRoutes } from './audit.ts';
import { creativeRoutes } from './creatives.ts';
import { mediaBuyRoutes } from './media-buys.ts';
import { overviewRoutes } from './overview.ts';
import { productRoutes } from './products.ts';
import { reconcileRoutes } from './reconcile.ts';
import { sessionRoutes } from './session.ts';
import { tokenRoutes } from './tokens.ts';
import { userRoutes } from './users.ts';
import { webhookRoutes } from './webhooks.ts';

/** All that needs credentials under /admin/api. The console's client takes its types from here. */
export const ROUTES = {
  ...sessionRoutes,
  ...overviewRoutes,
  ...approvalRoutes,
  ...mediaBuyRoutes,
  ...creativeRoutes,
  ...productRoutes,
  ...advertiserRoutes,
  ...tokenRoutes,
  ...accountRoutes,
  ...adServerRoutes,
  ...reconcileRoutes,
  ...webhookRoutes,
  ...userRoutes,
  ...auditRoutes,
};
