import { createHmac, hash, pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';

const ITERATIONS = 4096;

/**
 * What PostgreSQL stores for a password (RFC 5803), so that the password itself is in no statement and no log.
 * The salt comes from the role's name: setting the same password again then changes nothing.
 */
export async function scramVerifier(role: string, password: string): Promise<string> {
  const salt = hash('sha256', role, 'buffer').subarray(0, 16);
  const salted = await promisify(pbkdf2)(password, salt, ITERATIONS, 32, 'sha256');
  const key = (name: string): Buffer => createHmac('sha256', salted).update(name).digest();
  const [stored, server] = [
    hash('sha256', key('Client Key'), 'base64'),
    key('Server Key').toString('base64'),
  ];
  return `SCRAM-SHA-256$${ITERATIONS}:${salt.toString('base64')}$${stored}:${server}`;
}
