import { z } from 'zod';
import { metadata } from '../../crds/metadata.ts';

// Refinements, not formats: a message about a format would quote the value.
const base64 = z
  .string()
  .refine(
    (value) => z.base64().safeParse(value.replace(/[\r\n]/g, '')).success,
    'must be base64; plain text goes under stringData',
  );

export const secret = z.strictObject({
  apiVersion: z.literal('v1'),
  kind: z.literal('Secret'),
  metadata,
  type: z.string().optional(),
  immutable: z.boolean().optional(),
  data: z.record(z.string(), base64).default({}),
  stringData: z.record(z.string(), z.string()).default({}),
});
export type Secret = z.infer<typeof secret>;

export function valueIn({ data, stringData }: Secret, key: string): string | undefined {
  if (Object.hasOwn(stringData, key)) return stringData[key];
  return Object.hasOwn(data, key) ? Buffer.from(data[key] ?? '', 'base64').toString() : undefined;
}
