import { sameJson } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { ScenarioError } from '../scenario.ts';

/** AdCP allows the same fixture again, and forbids a different one. */
export function assertSameFixture(subject: string, earlier: Body, fixture: Body): void {
  const changed = Object.keys({ ...earlier, ...fixture }).filter(
    (field) => !sameJson(earlier[field], fixture[field]),
  );
  if (changed.length > 0)
    throw new ScenarioError(
      'INVALID_PARAMS',
      `${subject} was seeded before, with a different ${changed.join(', ')}.`,
    );
}

export function seedAnswer(subject: string, earlier: Body | undefined, fixture: Body): Body {
  if (!earlier) return { message: `Seeded ${subject}.` };
  assertSameFixture(subject, earlier, fixture);
  return { message: `${subject} was seeded already.` };
}
