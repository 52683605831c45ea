import { expect, test } from 'vitest';
import { differences } from './support/differences.ts';
import { schemaLosses } from './surface/schemas.ts';

test('an answer may gain a field, and may not lose or change one', () => {
  const released = { spend: 10, note: null, packages: [{ id: 'a', rate: '12.5' }], days: [1] };
  const grown = { ...released, earned: 9, packages: [{ id: 'a', rate: '12.5', terms: [] }] };
  expect(differences(released, grown)).toEqual([]);
  expect(differences(released, { spend: 10.01, packages: [{ id: 'a', rate: 12.5 }], days: [1, 2] })).toEqual([
    '.spend was 10, and is 10.01',
    '.note was null, and is missing',
    '.packages[0].rate was "12.5", and is 12.5',
    '.days had 1 items, and has 2',
  ]);
});

test('a schema may take more, and may not take less', () => {
  const schemaOf = (properties: object, size: object, required: string[] = []) => ({
    properties: { ...properties, sizes: { items: { $ref: '#/definitions/size' } } },
    definitions: { size },
    required,
  });
  const released = schemaOf(
    { name: {}, mode: { enum: ['a', 'b'], default: 'a' } },
    { type: 'integer', maximum: 5 },
  );
  const wider = schemaOf(
    { name: {}, mode: { enum: ['a', 'b', 'c'], default: 'a' }, added: { default: 1 } },
    { type: 'integer', maximum: 6 },
    ['added'],
  );
  const narrower = schemaOf(
    { mode: { enum: ['b'], default: 'b' }, added: {} },
    { type: 'string', maximum: 4, minimum: 1 },
    ['added'],
  );
  expect(schemaLosses(released, wider, 'spec')).toEqual([]);
  expect(schemaLosses(released, narrower, 'spec')).toEqual([
    'spec now requires added',
    'spec.name is gone',
    'spec.mode has another default',
    'spec.mode no longer takes a',
    'spec.sizes[] has another type',
    'spec.sizes[] has a higher minimum',
    'spec.sizes[] has a lower maximum',
  ]);
});
