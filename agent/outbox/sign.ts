import { createHmac } from 'node:crypto';
import type { Agent } from '../agent.ts';
import type { WebhookTarget } from '../model/task.ts';

const JSON_TYPE = { 'content-type': 'application/json' };

/** The headers of a POST that is signed by RFC 9421, with the key that brand.json leads to. */
export async function signWebhook(agent: Agent, url: string, body: string): Promise<Record<string, string>> {
  const library = await import('../outbound/signing-library.ts');
  const [key] = agent.credentials().signingKeys;
  if (!key) throw new Error('The agent has no signing key.');
  const privateKey = { ...key, adcp_use: 'request-signing' };
  return library.signWebhook(
    { method: 'POST', url, headers: JSON_TYPE, body },
    { keyid: key.kid, alg: 'ed25519', privateKey },
  ).headers;
}

/** A buyer who gave `authentication` gets that scheme and no signature: the spec forbids both at once. */
export async function webhookHeaders(
  agent: Agent,
  { url, authentication }: Pick<WebhookTarget, 'url' | 'authentication'>,
  body: string,
): Promise<Record<string, string>> {
  if (!authentication) return signWebhook(agent, url, body);
  const { schemes, credentials } = authentication;
  if (schemes[0] === 'Bearer') return { ...JSON_TYPE, authorization: `Bearer ${credentials}` };
  const timestamp = String(Math.floor(Date.now() / 1000));
  const digest = createHmac('sha256', credentials).update(`${timestamp}.${body}`).digest('hex');
  return { ...JSON_TYPE, 'x-adcp-timestamp': timestamp, 'x-adcp-signature': `sha256=${digest}` };
}
