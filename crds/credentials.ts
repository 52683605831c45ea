import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';

export interface TokenHash {
  hash: string;
  /** Set on a token that was rotated out and still works for the overlap. */
  expiresAt?: string;
}

/** A private Ed25519 JSON Web Key. */
export interface SigningKey {
  kid: string;
  kty: 'OKP';
  crv: 'Ed25519';
  x: string;
  d: string;
}

/** Who may call an agent, and what it signs with. A running agent rereads this, so a change needs no rollout. */
export interface Credentials {
  advertisers: (TokenHash & { advertiserId: string })[];
  admin: TokenHash[];
  /** The first key signs. All are published, so that receivers can verify during a rotation. */
  signingKeys: SigningKey[];
}

export const generateToken = (): string => `avl_${randomBytes(32).toString('base64url')}`;

/** Trims first, because a Secret made from a file usually ends in a newline that no header can carry. */
export const hashToken = (token: string): string => createHash('sha256').update(token.trim()).digest('hex');

export function generateSigningKey(): SigningKey {
  const { x = '', d = '' } = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' });
  return { kid: `avails-${randomBytes(8).toString('hex')}`, kty: 'OKP', crv: 'Ed25519', x, d };
}
