import { z } from 'zod';
import { text } from '../fields.ts';

export const manualConnection = z.strictObject({
  adServerName: text(100).optional().describe('What tasks call the ad server.'),
  instructions: text(4000).optional().describe('Added to every task, such as where to sign in.'),
});

export const manualProduct = z.strictObject({
  placements: z.array(text(200)).max(500).optional().describe('Where it runs, as the ad server names it.'),
  notes: text(4000).optional().describe('Shown to whoever enters a package of this product.'),
});
export type ManualProduct = z.infer<typeof manualProduct>;
