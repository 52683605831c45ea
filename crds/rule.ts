import { z } from 'zod';

/** What each check adds to its field in the CRD. */
export interface KubernetesCheck {
  message: string;
  cel?: string;
  listKeys?: string[];
}

const kubernetesChecks = new WeakMap<object, KubernetesCheck>();

export interface Rule<T> {
  message: string;
  /** The rule as the API server runs it. Guard each optional field with has(). */
  cel: string;
  /** The same rule, for `avails validate`, `avails dev` and the operator. */
  holds(this: void, value: T): boolean;
  /** The field to blame, below the one that has the rule. */
  path?: PropertyKey[];
}

/** A check that the API server makes too: `schema.check(rule({ ... }))`. */
export function rule<T>({ message, cel, holds, path }: Rule<T>): z.core.$ZodCheck<T> {
  const check = z.refine<T>(holds, { message, path });
  kubernetesChecks.set(check, { message, cel });
  return check;
}

/** No two items of a list share this required field. The API server enforces it at no CEL cost. */
export function uniqueBy<K extends string>(key: K): z.core.$ZodCheck<Record<K, unknown>[]> {
  const check = z.superRefine<Record<K, unknown>[]>((items, context) => {
    const seen = new Set<unknown>();
    for (const [index, { [key]: value }] of items.entries()) {
      const message = `${JSON.stringify(value)} is already the ${key} of an earlier entry`;
      if (seen.has(value)) context.addIssue({ code: 'custom', path: [index, key], message });
      seen.add(value);
    }
  });
  kubernetesChecks.set(check, { message: `each ${key} appears once`, listKeys: [key] });
  return check;
}

/** Exactly one of these optional fields of an object is set. */
export function exactlyOneOf<K extends string>(
  fields: readonly K[],
): z.core.$ZodCheck<{ [F in K]?: unknown }> {
  return rule({
    message: `set exactly one of ${fields.join(', ')}`,
    cel: `${fields.map((field) => `(has(self.${field}) ? 1 : 0)`).join(' + ')} == 1`,
    holds: (value) => fields.filter((field) => value[field] !== undefined).length === 1,
  });
}

export const kubernetesChecksOf = (schema: z.core.$ZodType): KubernetesCheck[] =>
  (schema._zod.def.checks ?? []).flatMap((check) => kubernetesChecks.get(check) ?? []);
