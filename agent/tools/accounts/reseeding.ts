import { ScenarioError } from '../tool.ts';
import type { Body } from '../tool.ts';
import { sameJson } from './same-json.ts';

/** The answer to a seed call. AdCP allows the same fixture again, and forbids a different one. */
export function seedAnswer(subject: string, earlier: Body | undefined, fixture: Body): Body {
  if (!earlier) return { message: `Seeded ${subject}.` };
  const changed = Object.keys({ ...earlier, ...fixture }).filter(
    (field) => !sameJson(earlier[field], fixture[field]),
  );
  if (changed.length === 0) return { message: `${subject} was seeded already.` };
  throw new ScenarioError(
    'INVALID_PARAMS',
    `${subject} was seeded before, with a different ${changed.join(', ')}.`,
  );
}
