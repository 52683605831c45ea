import type { Writable } from 'node:stream';
import type { Logger } from '../../telemetry/logger.ts';
import type { StampedEntry } from '../model/audit.ts';

export interface LogFiles {
  write(entry: StampedEntry): void;
  close(): Promise<void>;
}

const ROTATION = { size: '10M', maxFiles: 5 };
/** A disk that cannot keep up loses lines, not the process. PostgreSQL still has them. */
const MOST_BUFFERED_BYTES = 4 * 1024 * 1024;

/** Whatever a caller chose is quoted, so that it cannot begin a line of its own. */
function textOf({ time, tenant, operation, principal, adapter, error, details, id }: StampedEntry): string {
  const fields = {
    tenant,
    operation,
    principal: principal.id,
    name: principal.name,
    adapter,
    error,
    details,
    id,
  };
  const pairs = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `${time} ${error === undefined ? 'OK' : 'FAILED'} ${pairs.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(' ')}\n`;
}

const jsonOf = (entry: StampedEntry): string => `${JSON.stringify(entry)}\n`;

const FILES: Record<string, (entry: StampedEntry) => string | false> = {
  'audit.log': textOf,
  'error.log': (entry) => !entry.success && textOf(entry),
  'security.jsonl': (entry) => entry.kind === 'violation' && jsonOf(entry),
  'structured.jsonl': jsonOf,
};

export function openLogFiles(directory: string, log: Logger, rotation = ROTATION): LogFiles {
  const opening = import('rotating-file-stream').then(({ createStream }) =>
    Object.entries(FILES).map(([file, lineOf]) => {
      const stream: Writable = createStream(file, {
        path: directory,
        size: rotation.size as '10M',
        rotate: rotation.maxFiles,
      });
      stream.on('error', (err) =>
        log.error({ err, directory, file }, 'An audit log file cannot be written.'),
      );
      return {
        stream,
        lineOf,
        closed: new Promise((resolve) => stream.once('finish', resolve).once('error', resolve)),
      };
    }),
  );
  return {
    write: (entry) =>
      void opening.then((files) => {
        for (const { stream, lineOf } of files) {
          const line = stream.writable && stream.writableLength < MOST_BUFFERED_BYTES && lineOf(entry);
          if (line) stream.write(line);
        }
      }),
    close: async () => {
      const files = await opening;
      for (const { stream } of files) stream.end();
      await Promise.all(files.map(({ closed }) => closed));
    },
  };
}
