// Faults that a real API server cannot be made to show on demand. The cluster tests cover all that it can.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { KubeConfig } from '@kubernetes/client-node/dist/config.js';
import { expect, onTestFinished, test } from 'vitest';
import { KubeClient } from '../../operator/kube/client.ts';
import { Connection } from '../../operator/kube/connection.ts';
import { campaign } from '../../operator/kube/election.ts';
import { Informer } from '../../operator/kube/informer.ts';
import { SERVICE } from '../../operator/kube/kinds.ts';

type Answer = (response: ServerResponse) => void;

const object = (name: string, resourceVersion: string) => ({
  metadata: { namespace: 'n', name, uid: name, resourceVersion },
});
const json =
  (body: object): Answer =>
  (response) =>
    response.end(JSON.stringify(body));
const refuse =
  (code: number): Answer =>
  (response) =>
    response.writeHead(code, { 'retry-after': '0' }).end('<html>');
const page = (resourceVersion: string, items: object[] | null, next?: string) =>
  json({ metadata: { resourceVersion, continue: next }, items });
const line = (type: string, body: object) => `${JSON.stringify({ type, object: body })}\n`;
const events =
  (...lines: string[]): Answer =>
  (response) =>
    response.end(lines.join(''));

/** Gives these answers in order, and leaves later requests hanging. */
async function scripted(...answers: Answer[]) {
  const queries: Record<string, string>[] = [];
  const server = createServer((request, response) => {
    queries.push(Object.fromEntries(new URL(request.url!, 'http://api').searchParams));
    answers.shift()?.(response);
  }).listen(0, '127.0.0.1');
  let connections = 0;
  server.on('connection', () => connections++);
  await once(server, 'listening');
  const config = new KubeConfig();
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  config.loadFromClusterAndUser({ name: 'scripted', server: url, skipTLSVerify: true }, { name: 'test' });
  const stopping = new AbortController();
  onTestFinished(() => {
    stopping.abort();
    server.close().closeAllConnections();
  });
  const client = new KubeClient(new Connection(config), { fieldManager: 'test', signal: stopping.signal });
  const changes: string[] = [];
  const errors: unknown[] = [];
  const informer = new Informer(client, {
    kind: SERVICE,
    namespaces: [],
    summarise: ({ metadata }) => metadata,
    onError: (error) => errors.push(error),
    onChange(before, after) {
      changes.push(after ? `${after.name}@${after.resourceVersion}` : `-${before!.name}`);
      if (after?.name === 'poison') throw new Error('A handler threw.');
    },
  });
  return {
    client,
    informer,
    queries,
    changes,
    errors,
    signal: stopping.signal,
    connections: () => connections,
  };
}

test('[operator.watch-recovers] a refused list does not pass for an empty cluster', async () => {
  const { informer, errors, queries, signal } = await scripted(
    refuse(403),
    refuse(500),
    page('5', [object('a', '1')], 'more'),
    page('5', [object('b', '2')]),
  );
  await informer.start(signal);
  expect(informer.all().map(({ name }) => name)).toEqual(['a', 'b']);
  expect(errors).toMatchObject([{ code: 403 }, { code: 500 }]);
  expect(queries[3]).toMatchObject({ continue: 'more' });
});

test('[operator.watch-recovers] a watch outlives an error, a cut line, an expired version and a throwing handler', async () => {
  const { informer, changes, queries, signal } = await scripted(
    page('1', null),
    events(
      line('ADDED', object('poison', '2')),
      line('ADDED', object('a', '3')),
      line('BOOKMARK', object('', '9')),
    ),
    refuse(500),
    page('10', [object('a', '3')]),
    (response) => response.write('{"type":"ADD', () => response.destroy()),
    page('11', [object('a', '11')]),
    events(line('ERROR', { code: 410 })),
    page('12', [object('b', '12')]),
  );
  await informer.start(signal);
  await expect.poll(() => changes).toEqual(['poison@2', 'a@3', '-poison', 'a@11', '-a', 'b@12']);
  expect(queries[2]).toMatchObject({ watch: 'true', resourceVersion: '9', allowWatchBookmarks: 'true' });
});

test("the answer to a write neither hides another's change nor revives a deleted object", async () => {
  const watch = Promise.withResolvers<ServerResponse>();
  const { informer, changes, signal } = await scripted(page('8', null), watch.resolve);
  await informer.start(signal);
  informer.observe(object('a', '10'));
  (await watch.promise).write(
    [
      line('MODIFIED', object('a', '9')),
      line('MODIFIED', object('a', '10')),
      line('DELETED', object('b', '12')),
    ].join(''),
  );
  await expect.poll(() => changes).toEqual(['a@9', '-b']);
  informer.observe(object('b', '11'));
  expect(informer.all()).toEqual([object('a', '10').metadata]);
});

test('[operator.throttled] a throttled request is sent again, over the same connection', async () => {
  const { client, connections } = await scripted(
    refuse(429),
    refuse(429),
    json(object('a', '1')),
    refuse(404),
  );
  expect(await client.get(SERVICE, { namespace: 'n', name: 'a' })).toEqual(object('a', '1'));
  expect(await client.get(SERVICE, { namespace: 'n', name: 'b' })).toBeUndefined();
  expect(connections()).toBe(1);
});

test('[operator.lease-lost] a leader whose renewals go unanswered stands down', async () => {
  const { client, signal } = await scripted(refuse(404), json({}));
  const leadership = await campaign(
    client,
    { lease: { namespace: 'n', name: 'lease' }, identity: 'me', onAttempt: () => {} },
    signal,
  );
  expect(leadership!.lost.aborted).toBe(false);
  await once(leadership!.lost, 'abort');
});
