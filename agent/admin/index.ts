import { Router } from 'express';
import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';

export const adminJobs: JobKind[] = [];

/** Serves /admin and /api/activity-stream. */
export function adminRouter(_agent: Agent): Router {
  return Router();
}
