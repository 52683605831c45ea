import { z } from 'zod';
import { cidr, secretRef, text } from '../fields.ts';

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
      requiredFor: z
        .array(
          z
            .string()
            .max(64)
            .regex(/^[a-zA-Z_/]+$/, 'must be a tool, or a JSON-RPC method such as tasks/cancel'),
        )
        .max(64)
        .default([])
        .describe('Tools that an advertiser with keys must sign. For the others, a token is enough.'),
      contentDigest: z
        .enum(['Required', 'Optional'])
        .default('Required')
        .describe("Whether a signature must cover the request's body."),
      revokedKeyIds: z
        .array(text(256))
        .max(200)
        .default([])
        .describe('Keys that are refused though they are still in a key set.'),
      noncesPerKey: z
        .int()
        .min(1)
        .max(100_000_000)
        .default(1_000_000)
        .describe('Signed requests that one key may make in six minutes.'),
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
    .describe('Calls that one advertiser may make in a second, across all replicas.'),
  writesPerSecond: z
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('Writes that one advertiser may make in a second, across all replicas.'),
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

export const protocolSpec = z.strictObject({
  preReleases: z
    .array(
      z
        .string()
        .max(32)
        .regex(/^3\.1-[a-z0-9.]+$/, 'must be a pre-release of AdCP 3.1, such as 3.1-rc.1'),
    )
    .max(16)
    .default([])
    .describe('Pre-release pins to advertise, and to serve with the schemas of AdCP 3.1.'),
});
