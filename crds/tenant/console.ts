import { z } from 'zod';
import { httpUrl, origin, secretRef, text } from '../fields.ts';

export const ROLES = ['Admin', 'Approver', 'Viewer'] as const;
export type Role = (typeof ROLES)[number];

export const consoleUserSpec = z.strictObject({
  email: z
    .string()
    .max(254)
    .regex(/^[^@\s]+@[^@\s]+$/, 'must be an email address')
    .describe('The address that the issuer reports.'),
  role: z.enum(ROLES).describe('Admin changes anything, Approver decides approvals, Viewer reads.'),
});

export const consoleSpec = z.strictObject({
  url: origin.optional().describe("The console's own origin. Left out, it is served at the tenant's url."),
  oidc: z
    .strictObject({
      issuer: httpUrl.describe('The OpenID Connect issuer.'),
      clientId: text(256).describe('The client id registered with the issuer.'),
      clientSecretRef: secretRef.describe('The client secret.'),
    })
    .optional()
    .describe('Sign in through an identity provider. The admin token works either way.'),
  users: z
    .array(consoleUserSpec)
    .max(200)
    .default([])
    .describe('People who may sign in. More can be added in the console.'),
});
