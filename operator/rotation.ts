import { z } from 'zod';
import { generateSigningKey } from '../crds/credentials.ts';
import type { Credentials, SigningKey, TokenHash } from '../crds/credentials.ts';

export interface Clock {
  now: number;
  overlapMs: number;
}

const storedKeys = z.array(
  z.object({
    createdAt: z.iso.datetime(),
    key: z.object({
      kid: z.string(),
      kty: z.literal('OKP'),
      crv: z.literal('Ed25519'),
      x: z.string(),
      d: z.string(),
    }),
  }),
);
/** Newest first. */
export type KeyRing = z.infer<typeof storedKeys>;

function parseOr<T>(schema: z.ZodType<T>, json: string | undefined, fallback: T): T {
  try {
    return json ? schema.parse(JSON.parse(json)) : fallback;
  } catch {
    return fallback;
  }
}

const expiresAt = z.iso.datetime().optional();
/** Fields are in the order in which they are written, so that reading them back changes no byte. */
const storedTokens = z.object({
  advertisers: z.array(z.object({ hash: z.string(), advertiserId: z.string(), expiresAt })),
  admin: z.array(z.object({ hash: z.string(), expiresAt })),
});
export type Tokens = Pick<Credentials, 'advertisers' | 'admin'>;

export const parseKeyRing = (json: string | undefined): KeyRing => parseOr(storedKeys, json, []);
export const parseTokens = (json: string | undefined): Tokens =>
  parseOr(storedTokens, json, { advertisers: [], admin: [] });

/** The current tokens, and for the overlap those that they replaced. A holder who is gone keeps none. */
export function withOverlap(current: Tokens, previous: Tokens, { now, overlapMs }: Clock): Tokens {
  const inUse = new Set([...current.advertisers, ...current.admin].map(({ hash }) => hash));
  const holders = new Set(current.advertisers.map(({ advertiserId }) => advertiserId));
  const lingering = <T extends TokenHash>(tokens: T[]): T[] =>
    tokens.flatMap((token) => {
      // Shortening the overlap also shortens those already running.
      const end = Math.min(token.expiresAt ? Date.parse(token.expiresAt) : Infinity, now + overlapMs);
      return inUse.has(token.hash) || end <= now
        ? []
        : [{ ...token, expiresAt: new Date(end).toISOString() }];
    });
  const { advertisers, admin } = previous;
  return {
    advertisers: [
      ...current.advertisers,
      ...lingering(advertisers.filter(({ advertiserId }) => holders.has(advertiserId))),
    ],
    admin: [...current.admin, ...lingering(admin)],
  };
}

/** Adds a key when asked to, and drops each one whose successor is older than the overlap. */
export function turnKeyRing(ring: KeyRing, rotate: boolean, { now, overlapMs }: Clock): KeyRing {
  const added =
    rotate || ring.length === 0
      ? [{ createdAt: new Date(now).toISOString(), key: generateSigningKey() }]
      : [];
  const keys = [...added, ...ring];
  const settled = keys.findIndex(({ createdAt }) => Date.parse(createdAt) + overlapMs <= now);
  return settled < 0 ? keys : keys.slice(0, settled + 1);
}

/** The signer comes first. A new key is only published for half the overlap, so that receivers have it in time. */
export function signingOrder(ring: KeyRing, { now, overlapMs }: Clock): SigningKey[] {
  const signer = ring.find(({ createdAt }) => Date.parse(createdAt) + overlapMs / 2 <= now) ?? ring.at(-1);
  return ring.toSorted((a, b) => Number(b === signer) - Number(a === signer)).map(({ key }) => key);
}

/** When time alone will next change the credentials. */
export function nextChange(tokens: Tokens, ring: KeyRing, { now, overlapMs }: Clock): number | undefined {
  const times = [
    ...[...tokens.advertisers, ...tokens.admin].flatMap(({ expiresAt }) =>
      expiresAt ? [Date.parse(expiresAt)] : [],
    ),
    ...ring
      .slice(0, -1)
      .flatMap(({ createdAt }) => [0.5, 1].map((part) => Date.parse(createdAt) + part * overlapMs)),
  ].filter((time) => time > now);
  return times.length > 0 ? Math.min(...times) : undefined;
}
