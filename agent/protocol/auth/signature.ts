import type { IncomingMessage } from 'node:http';
import type { ReplayStore } from '@adcp/sdk/signing/server';
import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { hasLiveNonces, hasNonce, insertNonce } from '../../store/nonces.ts';
import { signingCapability } from '../../tools/capabilities/signing.ts';
import type { SigningSettings } from '../../tools/capabilities/signing.ts';
import { originOf } from '../http/origin.ts';
import { Refusal } from '../http/refusal.ts';
import { signersOf } from './signers.ts';

/** A mounted express router shortens `url`, and keeps the whole in `originalUrl`. */
const targetOf = (request: IncomingMessage & { originalUrl?: string }): string =>
  request.originalUrl ?? request.url ?? '/';

/** The spec allows the caller the code and nothing more. */
export function signatureRefusal(agent: Agent, code: string, source: string): Refusal {
  const missing = code === 'request_signature_required';
  agent.metrics.authFailures.inc({ reason: missing ? 'missing_signature' : 'invalid_signature' });
  if (!missing) agent.audit.violation({ type: 'invalid_token', source });
  const error = missing
    ? new AdcpError('AUTH_MISSING', `This request must be signed, as RFC 9421 describes (${code}).`)
    : new AdcpError('AUTH_INVALID', `The request's signature was refused (${code}).`);
  return new Refusal(401, error, { 'www-authenticate': `Signature error="${code}"` });
}

const replayStore = ({ db }: Agent, { noncesPerKey }: SigningSettings): ReplayStore => ({
  has: (keyId, _scope, nonce) => hasNonce(db, keyId, nonce),
  isCapHit: (keyId) => hasLiveNonces(db, keyId, noncesPerKey),
  insert: async (keyId, _scope, nonce, seconds) =>
    (await insertNonce(db, keyId, nonce, seconds)) ? 'ok' : 'replayed',
});

/** Keys change only with a rollout, so a key also stops with its advertiser's tokens, which need none. */
function activeAdvertiser({ config, credentials }: Agent, id: string): Advertiser | undefined {
  const active = credentials().advertisers.some(({ advertiserId }) => advertiserId === id);
  return active ? config.advertisers.find((declared) => declared.id === id) : undefined;
}

/** Who signed the request. Throws a `Refusal` unless the signature passes AdCP's profile of RFC 9421. */
export async function verifiedSigner(
  agent: Agent,
  settings: SigningSettings,
  request: IncomingMessage,
  { text, source }: { text: string; source: string },
): Promise<Advertiser> {
  const { RequestSignatureError, verifyRequestSignature } = await import('../../outbound/signing-library.ts');
  const { method = '', headers } = request;
  let advertiser: Advertiser | undefined;
  const isRevoked = async (keyId: string): Promise<boolean> => {
    advertiser = activeAdvertiser(agent, signersOf(agent).get(keyId)!.advertiserId);
    return !advertiser || settings.revokedKeyIds.includes(keyId);
  };
  const verdict = await verifyRequestSignature(
    { method, url: originOf(agent, request) + targetOf(request), headers, body: text },
    {
      capability: signingCapability(settings),
      jwks: { resolve: async (keyId) => signersOf(agent).get(keyId)?.jwk ?? null },
      revocationStore: { isRevoked },
      replayStore: replayStore(agent, settings),
    },
  ).catch((err: unknown) => {
    if (!(err instanceof RequestSignatureError)) throw err;
    agent.log.warn({ code: err.code, source }, 'A signature was refused.');
    throw signatureRefusal(agent, err.code, source);
  });
  if (verdict.status === 'verified' && advertiser) return advertiser;
  throw signatureRefusal(agent, 'request_signature_header_malformed', source);
}
