/** npm passes on the Ctrl-C that the terminal also sends, so one keypress can arrive twice. */
const SAME_KEYPRESS_MS = 1000;

/** Resolves on SIGTERM or SIGINT. A later Ctrl-C ends the process without waiting for it to drain. */
export function stopSignal(): Promise<NodeJS.Signals> {
  const { promise, resolve } = Promise.withResolvers<NodeJS.Signals>();
  process.on('SIGTERM', resolve).on('SIGINT', resolve);
  return promise.finally(() => {
    setTimeout(() => process.on('SIGINT', () => process.exit(1)), SAME_KEYPRESS_MS).unref();
  });
}
