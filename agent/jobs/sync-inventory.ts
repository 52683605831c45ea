import type { JobKind } from './job.ts';

export const inventoryJobs: JobKind[] = [];
