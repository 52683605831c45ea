import type { IncomingMessage } from 'node:http';
import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { isObject } from '../../model/json.ts';
import type { SigningSettings } from '../../tools/capabilities/signing.ts';
import { parseJson, readText } from '../http/body.ts';
import { Refusal } from '../http/refusal.ts';
import { sourceAddress } from '../http/source-address.ts';
import { LIMITS } from '../limits.ts';
import { hasDuplicateKeys } from './duplicate-keys.ts';
import { signatureRefusal, verifiedSigner } from './signature.ts';
import { missingToken, ownerOfToken, presentedTokens } from './token.ts';

export interface Caller {
  advertiser: Advertiser;
  source: string;
}

export interface Admitted {
  caller: Caller;
  body: unknown;
}

/** The tools and JSON-RPC methods that a body would invoke at this door. */
export type OperationsOf = (body: unknown) => unknown[];

const WEBHOOK_FIELD = /notification_?configs?$|^reporting_webhook$/i;

/** Someone on the path could add such a secret, to turn signed webhooks off, so only a signed request may carry one. */
function carriesWebhookSecret(value: unknown, inWebhook = false, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > LIMITS.nesting) return false;
  if (Array.isArray(value)) return value.some((item) => carriesWebhookSecret(item, inWebhook, depth + 1));
  return Object.entries(value).some(([key, child]) =>
    key === 'authentication'
      ? isObject(child) && (inWebhook || 'taskId' in value)
      : carriesWebhookSecret(child, WEBHOOK_FIELD.test(key), depth + 1),
  );
}

async function tokenOwner(agent: Agent, { headers }: IncomingMessage, source: string): Promise<Advertiser> {
  const [first, ...others] = presentedTokens(agent, headers);
  if (!first) throw missingToken(agent, headers);
  return ownerOfToken(agent, first, others, source);
}

/** For a public document. A wrong token is recorded like any other, and then treated as none. */
export async function optionalTokenOwner(
  agent: Agent,
  request: IncomingMessage,
): Promise<Advertiser | undefined> {
  if (presentedTokens(agent, request.headers).length === 0) return undefined;
  return tokenOwner(agent, request, sourceAddress(agent, request)).catch(() => undefined);
}

async function admitSigned(
  agent: Agent,
  settings: SigningSettings,
  request: IncomingMessage,
  source: string,
): Promise<Admitted> {
  const text = await readText(request);
  const advertiser = await verifiedSigner(agent, settings, request, { text, source });
  const body = parseJson(request, text);
  if (hasDuplicateKeys(text)) throw signatureRefusal(agent, 'request_body_malformed', source);
  const hasToken = presentedTokens(agent, request.headers).length > 0;
  // To the token's owner, another advertiser's key is as good as an unknown one.
  if (hasToken && (await tokenOwner(agent, request, source)).id !== advertiser.id)
    throw signatureRefusal(agent, 'request_signature_key_unknown', source);
  return { caller: { advertiser, source }, body };
}

async function admitUnsigned(
  agent: Agent,
  { keys, requiredFor }: SigningSettings,
  request: IncomingMessage,
  source: string,
  operationsOf: OperationsOf,
): Promise<Admitted> {
  const body = parseJson(request, await readText(request));
  const required = operationsOf(body).some((operation) => requiredFor.includes(operation as string));
  const unsigned = (): Refusal => signatureRefusal(agent, 'request_signature_required', source);
  if (carriesWebhookSecret(body)) throw unsigned();
  const advertiser = await tokenOwner(agent, request, source).catch((error: unknown) => {
    throw required && error instanceof Refusal ? unsigned() : error;
  });
  // A token is enough only until its advertiser has registered a key.
  if (required && keys.some((key) => key.advertiser === advertiser.id)) throw unsigned();
  return { caller: { advertiser, source }, body };
}

/** Authenticates a request and reads its JSON, or throws a `Refusal`. */
export async function admit(
  agent: Agent,
  request: IncomingMessage,
  operationsOf: OperationsOf,
): Promise<Admitted> {
  const source = sourceAddress(agent, request);
  const signing = agent.config.auth.requestSigning;
  if (!signing) {
    const advertiser = await tokenOwner(agent, request, source);
    return { caller: { advertiser, source }, body: parseJson(request, await readText(request)) };
  }
  return request.headers.signature || request.headers['signature-input']
    ? admitSigned(agent, signing, request, source)
    : admitUnsigned(agent, signing, request, source, operationsOf);
}
