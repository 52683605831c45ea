import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import * as search from '../../agent/store/audit-search.ts';
import { transaction } from '../../agent/store/database.ts';
import { adminAt, signInAs, signInWithToken } from '../support/admin.ts';
import { ADMIN_TOKEN, startTestAgent, tokenOf } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';

let one: TestAgent;
let two: TestAgent;
let session: Record<string, string>;
beforeAll(async () => {
  one = await startTestAgent();
  two = await startTestAgent({ database: one.database });
  session = (await signInWithToken(one.url)).headers;
});
afterAll(() => two.close().then(one.close));

const principal = { id: 'user:ann', name: 'Ann\n\ndata: forged' };
const change = ({ agent }: TestAgent, operation: string) =>
  agent.audit.record(agent.db, { operation, principal });

async function listen(url: string, headers: Record<string, string>, query = '') {
  const abort = new AbortController();
  onTestFinished(() => abort.abort());
  const response = await fetch(`${url}/api/activity-stream${query}`, { headers, signal: abort.signal });
  let text = '';
  const ended = response
    .body!.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (chunk) => void (text += chunk) }))
    .catch(() => {});
  const events = () =>
    [...text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
      ...JSON.parse(data!),
      eventId: Number(id),
    }));
  const operations = () => events().map(({ operation }) => operation);
  return { response, ended, events, operations, text: () => text, close: () => abort.abort() };
}

test('[stream.session-only] no token opens the stream', async () => {
  for (const token of ['', tokenOf('acme'), ADMIN_TOKEN])
    expect((await listen(one.url, { authorization: `Bearer ${token}` })).response.status).toBe(401);
});

test('[stream.no-gap] entries come from all replicas, and a client resumes elsewhere with no gap', async () => {
  const first = await listen(one.url, session);
  expect(first.response.headers.get('content-type')).toBe('text/event-stream');
  await transaction(one.agent.db, async (slow) => {
    await one.agent.audit.record(slow, { operation: 'thing.slow', principal });
    await change(two, 'thing.elsewhere');
    await expect.poll(first.operations).toContain('thing.elsewhere');
    first.close();
  });
  for (let n = 0; n < 2500; n++) two.agent.audit.note({ operation: 'a_read', principal });
  await audited(one, 'a_read', 2500);

  const last = first.events().at(-1).eventId;
  const second = await listen(two.url, { ...session, 'last-event-id': String(last) });
  await change(one, 'thing.last');
  await expect.poll(second.operations).toContain('thing.last');
  expect(second.events().map(({ eventId }) => eventId)).toEqual(second.events().map((_, n) => last + 1 + n));
  expect(second.events().find(({ operation }) => operation === 'thing.slow').principal).toEqual(principal);
  expect(second.operations().filter((operation) => operation === 'a_read')).toHaveLength(2500);
});

test('[stream.no-gap] the stream goes on when its database connection is lost, and can leave out calls', async () => {
  const stream = await listen(one.url, session, '?kind=change');
  const cut = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND query = 'LISTEN avails_audit'`;
  await expect.poll(async () => (await one.database.query(cut)).length).toBeGreaterThan(0);
  two.agent.audit.note({ operation: 'quiet_read', principal });
  await audited(two, 'quiet_read');
  await change(two, 'thing.afterwards');
  await expect.poll(stream.operations).toEqual(['thing.afterwards']);
});

test('[stream.no-gap] a place that the chain does not hold is announced as a gap', async () => {
  const stream = await listen(one.url, { ...session, 'last-event-id': '99999999' });
  await expect.poll(stream.text).toContain('event: gap');
  expect((await listen(one.url, { ...session, 'last-event-id': 'abc' })).response.status).toBe(400);
});

test('[admin.sessions] an open stream ends when its user is disabled, and does not hold up a shutdown', async () => {
  await adminAt(one.url).call('POST /users', { email: 'cy@harbornews.example', role: 'Viewer' });
  const stream = await listen(two.url, (await signInAs(one, 'cy@harbornews.example')).headers);
  // At the worst moment: just as the stream goes to read what is new.
  vi.spyOn(search, 'selectChainExtent').mockImplementationOnce(async (db) => {
    await adminAt(one.url).call('PATCH /users/cy@harbornews.example', { disabled: true });
    await audited(one, 'user.updated');
    return search.selectChainExtent(db);
  });
  await change(one, 'thing.waking');
  await stream.ended;
  expect(stream.operations()).not.toContain('user.updated');

  const lingering = await listen(two.url, session);
  await Promise.all([two.stop(), lingering.ended]);
});
