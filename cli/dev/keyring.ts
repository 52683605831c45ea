import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateSigningKey, generateToken, hashToken } from '../../crds/credentials.ts';
import type { Credentials, SigningKey } from '../../crds/credentials.ts';
import type { DevTenant } from './tenants.ts';

export interface TenantKeys {
  adminToken: string;
  tokens: Record<string, string>;
  credentials: Credentials;
}

/** The secret of this name in the data folder, generated the first time. Deleting its file rotates it. */
export function keepSecret(dataDir: string, name: string, generate: () => string = generateToken): string {
  const folder = join(dataDir, 'secrets');
  // Capitals are marked, because many file systems take acme and Acme for one name.
  const path = join(folder, name.replaceAll('/', '+').replace(/[A-Z]/g, '^$&'));
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(join(folder, '.gitignore'), '*\n');
    const draft = join(folder, randomUUID());
    writeFileSync(draft, generate(), { mode: 0o600, flush: true });
    try {
      // A link appears whole or not at all, and fails rather than replace what another process just wrote.
      linkSync(draft, path);
    } catch {
      if (!existsSync(path)) writeFileSync(path, readFileSync(draft), { mode: 0o600 });
    }
    rmSync(draft);
  }
  return readFileSync(path, 'utf8').trim();
}

export function keysOf(dataDir: string, { key, config, ownTokens }: DevTenant): TenantKeys {
  const adminToken = keepSecret(dataDir, `${key}/admin`);
  const signingKey = keepSecret(dataDir, `${key}/signing-key`, () => JSON.stringify(generateSigningKey()));
  const tokens = config.advertisers.map(
    ({ id }) => [id, ownTokens.get(id) ?? keepSecret(dataDir, `${key}/token/${id}`)] as const,
  );
  return {
    adminToken,
    tokens: Object.fromEntries(tokens),
    credentials: {
      advertisers: tokens.map(([advertiserId, token]) => ({ advertiserId, hash: hashToken(token) })),
      admin: [{ hash: hashToken(adminToken) }],
      signingKeys: [JSON.parse(signingKey) as SigningKey],
    },
  };
}
