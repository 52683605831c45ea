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
});
