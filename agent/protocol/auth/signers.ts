import { z } from 'zod';
import { secretValue } from '../../../crds/agent-config.ts';
import { perAgent } from '../../agent.ts';
import type { JobKind } from '../../jobs/job.ts';
import { deleteExpiredNonces } from '../../store/nonces.ts';

const keySet = z.object({ keys: z.array(z.looseObject({ kid: z.string().min(1), kty: z.string() })) });

export interface Signer {
  advertiserId: string;
  jwk: z.infer<typeof keySet>['keys'][number];
}

function parseKeySet(text: string, advertiser: string): Signer['jwk'][] {
  try {
    return keySet.parse(JSON.parse(text)).keys;
  } catch {
    throw new Error(
      `auth.requestSigning: the keys of ${advertiser} are not a JSON Web Key Set with a kid on each key.`,
    );
  }
}

/** Buyers' public keys, by key id. Throws when the tenant's settings cannot work. */
export const signersOf = perAgent(({ config }) => {
  const signers = new Map<string, Signer>();
  for (const { advertiser, jwksSecretRef } of config.auth.requestSigning?.keys ?? []) {
    for (const jwk of parseKeySet(secretValue(config, jwksSecretRef), advertiser)) {
      if (signers.has(jwk.kid)) throw new Error(`auth.requestSigning: two keys have the kid ${jwk.kid}.`);
      signers.set(jwk.kid, { advertiserId: advertiser, jwk });
    }
  }
  return signers;
});

export const forgetNonces: JobKind = {
  name: 'forget-nonces',
  everySeconds: ({ config }) => config.auth.requestSigning && 300,
  run: ({ db }) => deleteExpiredNonces(db),
};
