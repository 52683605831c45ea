import { z } from 'zod';
import { readSchema } from '../support/adcp-schemas.ts';

const ID = '[a-z][a-z0-9-]*\\.[a-z0-9][a-z0-9-]*';
const sentence = z.string().min(1);

export const obligation = z.strictObject({
  id: z.string().regex(new RegExp(`^${ID}$`)),
  given: sentence,
  when: sentence,
  // oxlint-disable-next-line unicorn/no-thenable -- the third part of Given/When/Then
  then: sentence,
  source: z.string().regex(/^(avails|spec:\S+|\S+\.json#\S*)$/),
  status: z.enum(['confirmed', 'unspecified', 'ambiguous', 'contradicted']),
});

/** The ids in brackets at the start of a string, which is where a test's title has them. */
export function coveredIds(source: string) {
  const titles = source.matchAll(new RegExp(`['"\`]((?:\\[${ID}\\] ?)+)`, 'g'));
  return [...titles].flatMap(([, ids]) => ids!.match(new RegExp(ID, 'g'))!);
}

function resolves(source: string) {
  const [path, pointer] = source.split('#');
  try {
    return (
      pointer!
        .split('/')
        .slice(1)
        .reduce((node, key) => node[key], readSchema(path!)) !== undefined
    );
  } catch {
    return false;
  }
}

export function findFaults(obligations: z.infer<typeof obligation>[], covered: string[]) {
  const ids = obligations.map(({ id }) => id);
  const faults = [...new Set(covered)].filter((id) => !ids.includes(id)).map((id) => `${id}: unknown`);
  for (const [index, { id, source, status }] of obligations.entries()) {
    if (ids.indexOf(id) !== index) faults.push(`${id}: duplicate`);
    if (!covered.includes(id)) faults.push(`${id}: not covered`);
    if (status === 'contradicted') faults.push(`${id}: contradicted`);
    if (source === 'avails' && status !== 'unspecified') faults.push(`${id}: ${status} without a source`);
    if (source.includes('.json#') && !resolves(source)) faults.push(`${id}: ${source} does not resolve`);
  }
  return faults;
}
