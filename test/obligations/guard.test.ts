import { globSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { coveredIds, findFaults, obligation } from './guard.ts';

const read = (pattern: string) =>
  globSync(pattern, { exclude: ['node_modules/**', 'dist/**'] }).map((path) => readFileSync(path, 'utf8'));

test('every obligation is sound and covered, and every covered id exists', () => {
  const obligations = read('test/obligations/*.yaml').flatMap((text) =>
    obligation.array().parse(parse(text)),
  );
  const covered = read('**/*.test.ts').flatMap(coveredIds);
  expect(findFaults(obligations, covered)).toEqual([]);
});

test('the guard finds each kind of fault', () => {
  const make = (id: string, source = 'avails', status = 'unspecified') =>
    obligation.parse(
      parse(`{ id: ${id}, given: a, when: b, then: c, source: "${source}", status: ${status} }`),
    );
  const obligations = [
    make('a.twice'),
    make('a.twice'),
    make('a.uncovered'),
    make('a.wrong', 'spec:page', 'contradicted'),
    make('a.dangling', 'core/product.json#/properties/nothing', 'confirmed'),
    make('a.sound', 'core/product.json#/properties/name', 'confirmed'),
  ];
  expect(findFaults(obligations, ['a.twice', 'a.wrong', 'a.dangling', 'a.sound', 'a.stray'])).toEqual([
    'a.stray: unknown',
    'a.twice: duplicate',
    'a.uncovered: not covered',
    'a.wrong: contradicted',
    'a.dangling: core/product.json#/properties/nothing does not resolve',
  ]);
});
