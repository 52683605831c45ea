import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { WorkQueue } from './queue.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

test('[operator.queue] a key waits once, is never worked on twice at a time, and a change during its turn is not lost', async () => {
  const log: string[] = [];
  const work = async (key: string) => {
    log.push(`+${key}`);
    await pause(10);
    log.push(`-${key}`);
    return undefined;
  };
  const queue = new WorkQueue({ concurrency: 2, work, onError: () => {} });
  for (const key of ['a', 'a', 'b', 'c']) queue.add(key);
  const firstTurns = queue.start().then(() => log.push('all had a turn'));
  await vi.advanceTimersByTimeAsync(1);
  queue.add('a');
  queue.add('a');
  await vi.advanceTimersByTimeAsync(100);
  await firstTurns;
  expect(log).toEqual(['+a', '+b', '-a', '+c', '-b', '+a', '-c', 'all had a turn', '-a']);
});

test('[operator.queue] a failing key backs off alone, and starts afresh after a success', async () => {
  const times: number[] = [];
  const began = Date.now();
  const work = async () => {
    times.push(Date.now() - began);
    if (times.length === 4) return 1000;
    if (times.length < 6) throw new Error('not yet');
    return undefined;
  };
  const queue = new WorkQueue({ concurrency: 1, work, onError: () => {} });
  queue.add('a');
  await queue.start();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(times).toEqual([0, 5, 15, 35, 1035, 1040]);
});

test('a wait of months does not overflow into none', async () => {
  const work = vi.fn(async () => 90 * 86_400_000);
  const queue = new WorkQueue({ concurrency: 1, work, onError: () => {} });
  queue.add('a');
  await queue.start();
  await vi.advanceTimersByTimeAsync(1000);
  expect(work).toHaveBeenCalledTimes(1);
});
