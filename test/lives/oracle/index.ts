// The oracle. It imports nothing of the agent's, and knows only the story.
import type { Story } from '../story.ts';
import { AVAILS } from './avails.ts';
import { LEFTOVERS } from './leftovers.ts';
import { forgetFalls, MONEY } from './money.ts';
import { REVIEW } from './review.ts';
import { noteStops, STOPS } from './stops.ts';

const ALL = Object.entries({ ...MONEY, ...REVIEW, ...STOPS, ...LEFTOVERS, ...AVAILS }).sort(([a], [b]) =>
  a[0]!.localeCompare(b[0]!),
);

export const CHECKS = ALL.map(([check]) => check);

/** What is wrong after a step. */
export function judge(story: Story) {
  const faults = ALL.flatMap(([check, run]) => [...run(story)].map((text) => ({ check, text })));
  forgetFalls(story);
  noteStops(story);
  return faults;
}
