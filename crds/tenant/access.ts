import { z } from 'zod';
import { cidr, secretRef } from '../fields.ts';

export const authSpec = z.strictObject({
  legacyHeaderAliases: z
    .array(
      z
        .string()
        .max(64)
        .regex(/^[A-Za-z0-9-]+$/, 'must be a header name'),
    )
    .max(8)
    .default([])
    .describe('Headers that may carry the token when Authorization does not, tried in order.'),
  requireBearerPrefix: z
    .boolean()
    .default(false)
    .describe('Require "Bearer " before the token in alias headers too.'),
  trustedProxies: z
    .array(cidr)
    .max(32)
    .default([])
    .describe('Proxies whose X-Forwarded-For header is believed.'),
  requestSigning: z
    .strictObject({
      keys: z
        .array(
          z.strictObject({
            advertiser: z.string().max(128).describe('The advertiser that signs with these keys.'),
            jwksSecretRef: secretRef.describe("The advertiser's public keys, as a JSON Web Key Set."),
          }),
        )
        .max(200)
        .default([])
        .describe('Whose signatures are verified, and with which keys.'),
    })
    .optional()
    .describe('Verify RFC 9421 signatures on requests.'),
});

export const rateLimitsSpec = z.strictObject({
  callsPerSecond: z
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('Calls that one advertiser may make in a second.'),
  writesPerSecond: z
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('Writes that one advertiser may make in a second.'),
});

export const outboundSpec = z.strictObject({
  allowedCIDRs: z
    .array(cidr)
    .max(64)
    .optional()
    .describe(
      "The only ranges that buyers' URLs may reach; plain HTTP is allowed on private ones. Left out: HTTPS on public addresses.",
    ),
});
