/** Resolves on SIGTERM or SIGINT. Later ones are ignored: npm passes on the Ctrl-C that the terminal also sends. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
  });
}
