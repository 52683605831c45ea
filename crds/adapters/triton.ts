import { z } from 'zod';
import { text } from '../fields.ts';

/** The grammar of TAP's targeting rules, without its spatial rule. */
export type TapRule =
  | { type: 'and' | 'or'; fields: TapRule[] }
  | { type: 'not'; field: TapRule }
  | { type: 'equals'; dimension: string; value: string }
  | { type: 'in'; dimension: string; values: string[] }
  | { type: 'isDefined'; dimension: string }
  | { type: 'bound'; dimension: string; lower?: number; upper?: number };

const dimension = text(100);
const limit = z.int().min(1).optional();

const tapRule: z.ZodType<TapRule> = z.lazy(() =>
  z.discriminatedUnion('type', [
    z.strictObject({ type: z.enum(['and', 'or']), fields: z.array(tapRule).min(1).max(100) }),
    z.strictObject({ type: z.literal('not'), field: tapRule }),
    z.strictObject({ type: z.literal('equals'), dimension, value: text(200) }),
    z.strictObject({ type: z.literal('in'), dimension, values: z.array(text(200)).min(1).max(1000) }),
    z.strictObject({ type: z.literal('isDefined'), dimension }),
    z
      .strictObject({ type: z.literal('bound'), dimension, lower: limit, upper: limit })
      .refine(({ lower, upper }) => (lower ?? upper) !== undefined, 'needs lower or upper')
      .refine(({ lower = 0, upper = Infinity }) => lower < upper, 'lower must be less than upper'),
  ]),
);

/** A plain object to whatever reads the schema, since neither a CRD nor a form can follow recursion. */
const checkedRule = z.record(z.string(), z.unknown()).superRefine((rule, context) => {
  for (const { path, message } of tapRule.safeParse(rule).error?.issues ?? [])
    context.addIssue({ code: 'custom', path, message });
});

export const tritonConnection = z.strictObject({
  team: text(200).describe('The TAP team that campaigns belong to.'),
  trafficker: text(200).optional().describe('The TAP user named as trafficker on campaigns.'),
});

export const tritonProduct = z.strictObject({
  stations: z.array(text(200)).max(500).optional().describe('Stations to serve on, as TAP names them.'),
  priorityType: z
    .enum(['Sponsorship', 'Standard', 'Bulk', 'Filler'])
    .optional()
    .describe('Default: Standard when guaranteed, and otherwise Bulk.'),
  priorityLevel: text(100).optional().describe('The priority level, as TAP shows it.'),
  deliveryMethod: text(100).optional().describe('The delivery method, as TAP shows it.'),
  position: text(100).optional().describe('The position, as TAP shows it.'),
  targeting: checkedRule.optional().describe("A TAP targeting rule that applies as well as the buyer's."),
});
export type TritonProduct = z.infer<typeof tritonProduct>;
