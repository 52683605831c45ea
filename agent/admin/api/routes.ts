import { advertiserRoutes } from './advertisers.ts';
import { auditRoutes } from './audit.ts';
import { sessionRoutes } from './session.ts';
import { tokenRoutes } from './tokens.ts';
import { userRoutes } from './users.ts';

/** All that needs credentials under /admin/api. The console's client takes its types from here. */
export const ROUTES = {
  ...sessionRoutes,
  ...advertiserRoutes,
  ...tokenRoutes,
  ...userRoutes,
  ...auditRoutes,
};
