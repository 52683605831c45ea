/** Runs `look` at most once at a time, and not again until its answer is `forMs` old, however many ask. */
export function remembered<T>(forMs: number, look: () => Promise<T>): () => Promise<T> {
  let [answer, freshUntil]: [Promise<T> | undefined, number] = [undefined, 0];
  return () => {
    if (answer && performance.now() < freshUntil) return answer;
    freshUntil = Infinity;
    return (answer = look().finally(() => (freshUntil = performance.now() + forMs)));
  };
}

/** The promise's value, or `late()` when it takes too long. */
export function within<T>(ms: number, promise: Promise<T>, late: () => T): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(late()), ms);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
