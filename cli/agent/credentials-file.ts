import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Credentials } from '../../crds/credentials.ts';
import type { Logger } from '../../telemetry/logger.ts';
import { parseQuietly } from './environment.ts';

const REREAD_MS = 1000;

function parseCredentials(text: string, path: string): Credentials {
  const credentials = parseQuietly<Credentials | null>(text, path);
  if (
    !credentials ||
    ![credentials.advertisers, credentials.admin, credentials.signingKeys].every(Array.isArray)
  )
    throw new Error(`${path} needs the lists advertisers, admin and signingKeys.`);
  return credentials;
}

/**
 * The file's current credentials: the same object until it changes. It is read by path on a timer, because a
 * Secret volume is updated by swapping a symlink, which a watch on the file never sees.
 */
export function followCredentials(path: string, log: Logger): () => Credentials {
  let text = readFileSync(path, 'utf8');
  let credentials = parseCredentials(text, path);
  let failing = false;
  const reread = async (): Promise<void> => {
    try {
      const latest = await readFile(path, 'utf8');
      if (latest !== text) {
        credentials = parseCredentials(latest, path);
        text = latest;
        log.info('The credentials changed.');
      }
      failing = false;
    } catch (err) {
      if (!failing) log.error({ err }, 'The credentials cannot be read. The last good ones stay in use.');
      failing = true;
    }
    setTimeout(() => void reread(), REREAD_MS).unref();
  };
  void reread();
  return () => credentials;
}
