import { z } from 'zod';
import { amount, currency, secretRef, text } from '../fields.ts';

export const notificationsSpec = z.strictObject({
  slack: z
    .strictObject({
      webhookUrlSecretRef: secretRef.describe("The URL of Slack's incoming webhook."),
      largeBudgets: z
        .array(
          z.strictObject({
            currency: currency.describe('The currency of the threshold.'),
            above: amount.describe('Budgets over this are called out.'),
          }),
        )
        .max(50)
        .default([])
        .describe('Thresholds for a large budget. A currency with no entry uses 10,000.'),
    })
    .optional()
    .describe('Post changes, approvals and violations to Slack.'),
});

export const auditSpec = z.strictObject({
  retentionDays: z
    .int()
    .min(1)
    .max(36_500)
    .optional()
    .describe('Days that audit entries are kept. Left out: for ever.'),
  logDirectory: text(1024).optional().describe('A folder for rotated audit and security log files.'),
  violations: z
    .strictObject({
      windowSeconds: z
        .int()
        .min(10)
        .max(86_400)
        .default(300)
        .describe('Seconds over which repeats of a violation are counted and folded into one report.'),
      failuresPerSource: z
        .int()
        .min(2)
        .max(100_000)
        .default(10)
        .describe('Refused tokens from one address, within a window, that count as repeated failures.'),
      baselines: z
        .boolean()
        .default(true)
        .describe("Report volume, hours or tools that are far off an advertiser's own past."),
    })
    .prefault({})
    .describe('What counts as a security violation.'),
});
