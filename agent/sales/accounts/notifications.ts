import { hash, randomBytes } from 'node:crypto';
import type { Agent } from '../../agent.ts';
import type { Subscriber } from '../../model/account.ts';
import { newId } from '../../model/ids.ts';
import { queueAccountWebhook, signWebhook } from '../../outbox/index.ts';
import { selectAccount } from '../../store/accounts.ts';
import type { Database } from '../../store/database.ts';

export const ACCOUNT_EVENTS = ['creative.status_changed', 'creative.purged'] as const;

/** Queues an event for each active subscriber of the account that asked for its type. */
export async function notifyAccount(
  agent: Agent,
  db: Database,
  { advertiserId, accountId }: { advertiserId: string; accountId: string },
  type: (typeof ACCOUNT_EVENTS)[number],
  fields: Record<string, unknown>,
): Promise<void> {
  const account = await selectAccount(db, advertiserId, { account_id: accountId });
  const event = {
    notification_id: newId('ntf'),
    notification_type: type,
    fired_at: new Date().toISOString(),
    account_id: accountId,
  };
  for (const { active, event_types: types, subscriber_id, url, authentication } of account?.subscribers ??
    []) {
    if (!active || !types.includes(type)) continue;
    const body = { idempotency_key: newId('whk'), ...event, subscriber_id, ...fields };
    await queueAccountWebhook(agent, db, { advertiserId, target: { url, authentication }, body });
  }
}

const bindingOf = ({ subscriber_id: id, url, authentication, event_types: types }: Subscriber): string =>
  JSON.stringify([id, url, authentication?.schemes, authentication?.credentials, types.toSorted()]);

/** The places in `wanted` of subscribers that would become active, or change while active. */
export function needingProof(wanted: Subscriber[], current: Subscriber[]): number[] {
  const proven = new Set(current.filter(({ active }) => active).map(bindingOf));
  return wanted.flatMap((subscriber, index) =>
    subscriber.active && !proven.has(bindingOf(subscriber)) ? [index] : [],
  );
}

/** Whether the endpoint echoes a signed challenge, which shows that it wants these webhooks. */
export async function provesControl(
  agent: Agent,
  accountId: string,
  subscriber: Subscriber,
): Promise<boolean> {
  const { subscriber_id, url, authentication, event_types } = subscriber;
  const challenge = randomBytes(32).toString('base64url');
  const body = JSON.stringify({
    type: 'webhook.challenge',
    challenge,
    account_id: accountId,
    subscriber_id,
    seller_agent_url: agent.url,
    delivery_auth: authentication
      ? {
          mode: authentication.schemes[0],
          credential_fingerprint: hash('sha256', authentication.credentials),
        }
      : { mode: 'rfc9421' },
    event_types,
  });
  const headers = await signWebhook(agent, url, body);
  try {
    const response = await agent.outbound.fetch(url, { method: 'POST', headers, body, maxBytes: 16_384 });
    const echo = JSON.parse(new TextDecoder().decode(response.body)) as {
      challenge?: unknown;
      token?: unknown;
    };
    return response.status < 300 && (echo.challenge ?? echo.token) === challenge;
  } catch {
    return false;
  }
}
