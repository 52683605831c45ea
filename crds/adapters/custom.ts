import { z } from 'zod';
import { text } from '../fields.ts';

export const customConnection = z.strictObject({
  module: text(1024).describe(
    'The package name or path of a module whose default export comes from defineAdapter.',
  ),
  settings: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("Checked against the module's own connection schema."),
});

/** The module's own schema checks these, in the tenant's pods. */
export const customProduct = z.record(z.string(), z.unknown());
