import pino from 'pino';
import type { DestinationStream, Logger } from 'pino';
import { currentTraceId } from './tracing.ts';

export type { Logger };

/** Keeps what explains an error and drops the rest: drivers and HTTP clients hang credentials on theirs. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name, message, stack, cause } = error;
  const code = 'code' in error ? error.code : undefined;
  return { type: name, message, code, stack, cause: cause === undefined ? undefined : describeError(cause) };
}

/** Writes the lines of one turn of the event loop together. Under load, a system call for each costs a twentieth of a read. */
function stdoutByTurn(): DestinationStream {
  const stdout = pino.destination({ sync: true });
  let lines = '';
  const flush = (): void => {
    if (lines) stdout.write(lines);
    lines = '';
  };
  process.on('exit', flush);
  return {
    write(line) {
      if (!lines) setImmediate(flush);
      lines += line;
    },
  };
}

/** JSON lines, on stdout by default. Log an error under the key `err`. */
export function createLogger(level: string, destination: DestinationStream = stdoutByTurn()): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
      mixin: () => ({ traceId: currentTraceId() }),
    },
    destination,
  );
}
