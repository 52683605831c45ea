import { z } from 'zod';
import { API_GROUP } from '../../crds/fields.ts';

export const PHASES = ['Progressing', 'Paused', 'Halted', 'Complete'] as const;
export const ROLLOUT_LABEL = `${API_GROUP}/rollout`;
export const ROLLOUT_KEY = 'rollout.json';

/** Kept in a ConfigMap, so that a rollout outlives the operator's process. */
const rolloutState = z.object({
  image: z.string(),
  /** Of the operator. */
  revision: z.string(),
  /** The image of the last rollout that completed. New tenants start on it. */
  stableImage: z.string(),
  phase: z.enum(PHASES),
  message: z.string(),
  waves: z.int(),
  waveStartedAt: z.string(),
  /** The tenants whose health decides whether the next wave starts. */
  wave: z.array(z.string()),
  /** Tenants that were failing before their turn. They move, but say nothing about the image. */
  excused: z.array(z.string()),
});
export type RolloutState = z.infer<typeof rolloutState>;

export function parseRollout(json: string | undefined): RolloutState | undefined {
  try {
    return rolloutState.parse(JSON.parse(json ?? ''));
  } catch {
    return undefined;
  }
}
