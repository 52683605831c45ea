import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN_TOKEN } from '../support/tokens.ts';

/** Plays the publisher's ad operations, through the admin API. Returns the function that stops it. */
export function approveEverything(url: string) {
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' };
  const stopping = new AbortController();
  const approving = (async () => {
    while (!stopping.signal.aborted) {
      const { items } = await (await fetch(`${url}/admin/api/approvals?status=waiting`, { headers })).json();
      for (const { id } of items)
        await fetch(`${url}/admin/api/approvals/${id}/approve`, { method: 'POST', headers, body: '{}' });
      await sleep(250);
    }
  })();
  return () => {
    stopping.abort();
    return approving;
  };
}
