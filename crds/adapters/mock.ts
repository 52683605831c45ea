import { z } from 'zod';
import { text } from '../fields.ts';

export const mockConnection = z.strictObject({
  failConnectionCheck: z
    .boolean()
    .optional()
    .describe('Makes the connection check fail, to try out status conditions and alerts.'),
});

export const mockProduct = z.strictObject({
  slotIds: z.array(text(100)).max(100).optional().describe('Simulated slots to serve in. Default: all.'),
});
export type MockProduct = z.infer<typeof mockProduct>;
