import { expect, test } from 'vitest';
import type { StampedEntry } from '../model/audit.ts';
import { NoteBuffer } from './note-buffer.ts';

const read = (n: number, operation = 'get_products') =>
  ({
    id: `aud_${n}`,
    time: `t${n}`,
    operation,
    principal: { id: 'a', name: 'A' },
    details: {},
  }) as StampedEntry;

async function drained(buffer: NoteBuffer) {
  const written: StampedEntry[] = [];
  await buffer.drain(2, async (batch) => written.push(...batch));
  return written;
}

test('[audit.outage] a full buffer counts like entries, and keeps a batch that fails', async () => {
  const buffer = new NoteBuffer(3);
  for (let n = 0; n < 100; n++) buffer.add(read(n));
  await expect(buffer.drain(2, () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(await drained(buffer)).toMatchObject([
    ...[0, 1, 2].map((n) => read(n)),
    { id: 'aud_3', time: 't3', details: { folded: 97, until: 't99' } },
  ]);
  expect(await drained(buffer)).toEqual([]);
});

test('[audit.outage] a full buffer stays bounded when no two entries are alike', async () => {
  const buffer = new NoteBuffer(1);
  for (let n = 0; n < 5000; n++) buffer.add(read(n, `tool_${n}`));
  const written = await drained(buffer);
  expect(written.length).toBeLessThan(1100);
  expect(written.reduce((sum, { details }) => sum + Number(details.folded ?? 1), 0)).toBe(5000);
});
