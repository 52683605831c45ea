import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { exactlyOneOf, uniqueBy } from '../../crds/rule.ts';
import { renderCrd } from '../../scripts/generate/crd.ts';
import { KINDS } from '../../scripts/generate/kinds.ts';
import { generatedFiles } from '../../scripts/generate/outputs.ts';
import { toStructural } from '../../scripts/generate/structural-schema.ts';
import type { Structural } from '../../scripts/generate/structural-schema.ts';
import { ROOT } from '../support/cli.ts';

function fieldsOf(node: Structural, path: string): [string, Structural][] {
  const inner = node.items ?? node.additionalProperties;
  if (inner) return fieldsOf(inner, `${path}[]`);
  return Object.entries(node.properties ?? {}).flatMap(([name, field]) => [
    [`${path}.${name}`, field] as [string, Structural],
    ...fieldsOf(field, `${path}.${name}`),
  ]);
}

test('[crds.not-stale] the generated files match the schemas', () => {
  const stale = generatedFiles().filter(([path, text]) => readFileSync(join(ROOT, path), 'utf8') !== text);
  expect(
    stale.map(([path]) => path),
    'Run "npm run generate".',
  ).toEqual([]);
});

test.each(KINDS)('[crds.described-and-bounded] $kind', (kind) => {
  const crd = parse(renderCrd(kind));
  const { spec, status } = crd.spec.versions[0].schema.openAPIV3Schema.properties;
  const fields = fieldsOf({ properties: { spec, status } }, '');
  expect(fields.filter(([, field]) => !field.description).map(([path]) => path)).toEqual([]);
  const lists = fields.filter(([path, field]) => path.startsWith('.spec') && field.type === 'array');
  expect(lists.filter(([, list]) => !list.maxItems).map(([path]) => path)).toEqual([]);
  // kubectl apply keeps the whole object in one annotation.
  expect(JSON.stringify(crd).length).toBeLessThan(256 * 1024);
});

test('[crds.rules-reach-the-server] a rule holds offline and is in the CRD, through wrappers too', () => {
  const item = z
    .strictObject({ id: z.string(), a: z.int().optional(), b: z.int().optional() })
    .check(exactlyOneOf(['a', 'b']));
  const schema = z.object({ spec: z.array(item).check(uniqueBy('id')).default([]).describe('Items.') });
  expect(toStructural(schema).properties?.spec).toMatchObject({
    'x-kubernetes-list-type': 'map',
    'x-kubernetes-list-map-keys': ['id'],
    items: { 'x-kubernetes-validations': [{ rule: '(has(self.a) ? 1 : 0) + (has(self.b) ? 1 : 0) == 1' }] },
  });
  const faults = schema.safeParse({ spec: [{ id: 'x', a: 1 }, { id: 'x' }] }).error?.issues;
  expect(faults?.map(({ path }) => path.join('.'))).toEqual(['spec.1', 'spec.1.id']);
});
