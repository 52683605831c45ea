import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/**
 * Keeps the heap within a small pod. Left alone, V8 adds about 90 MiB of young generation under load; held at
 * its first size, it collects so often that a booking costs half as much again. A running process cannot set
 * the size, only stop the growth.
 */
export function boundHeap(youngMiB: number): void {
  setFlagsFromString('--heap-growing-percent=40');
  const observer = new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    if (!young || young.space_size < youngMiB * 1024 * 1024) return;
    setFlagsFromString('--semi-space-growth-factor=1');
    observer.disconnect();
  });
  observer.observe({ entryTypes: ['gc'] });
}
