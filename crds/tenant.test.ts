import { expect, test } from 'vitest';
import { tenant } from './tenant.ts';

function refusedFields(changes: object) {
  const spec = {
    displayName: 'News',
    publisherDomain: 'news.example',
    adapterRef: { name: 'a' },
    ...changes,
  };
  const resource = { apiVersion: 'avails.dev/v1', kind: 'Tenant', metadata: { name: 'news' }, spec };
  return tenant.safeParse(resource).error?.issues.map(({ path }) => path.join('.')) ?? [];
}

test('a route needs the url that names its host', () => {
  expect(refusedFields({ expose: { ingress: {} } })).toEqual(['spec.url']);
  expect(refusedFields({ expose: { httpRoute: { parentRefs: [{ name: 'public' }] } } })).toEqual([
    'spec.url',
  ]);
  expect(refusedFields({ expose: { ingress: {} }, url: 'https://sales.example' })).toEqual([]);
  expect(refusedFields({ expose: {} })).toEqual([]);
});

test("the console's url has no path, since none would be served", () => {
  expect(refusedFields({ console: { url: 'https://ops.example/admin' } })).toEqual(['spec.console.url']);
  expect(refusedFields({ console: { url: 'https://ops.example/' } })).toEqual([]);
});
