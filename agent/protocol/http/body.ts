import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { AdcpError, messageOf } from '../../model/errors.ts';
import { LIMITS } from '../limits.ts';
import { Refusal } from './refusal.ts';

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;

const refuse = (status: number, message: string): Refusal =>
  new Refusal(status, new AdcpError('INVALID_REQUEST', message));

const tooLarge = (): Refusal =>
  refuse(413, `The request body is over the limit of ${LIMITS.bodyBytes} bytes.`);

function readBytes(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > LIMITS.bodyBytes) return reject(tooLarge());
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= LIMITS.bodyBytes) return void chunks.push(chunk);
      // The rest is read and dropped: closing now could lose the refusal on its way to the caller.
      request.off('data', collect).resume();
      chunks.length = 0;
      reject(tooLarge());
    };
    request
      .on('data', collect)
      .on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)))
      .on('error', () => reject(refuse(400, 'The request body was cut short.')));
  });
}

/** The body as it was sent, which is what a signature covers. */
export async function readText(request: IncomingMessage): Promise<string> {
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity')
    throw refuse(415, 'Send the request body without a Content-Encoding.');
  const bytes = await readBytes(request);
  if (!isUtf8(bytes)) throw refuse(400, 'The request body is not UTF-8.');
  return bytes.toString();
}

/** Returns nothing for an empty body. */
export function parseJson(request: IncomingMessage, text: string): unknown {
  if (text === '') return undefined;
  if (!JSON_TYPE.test(request.headers['content-type'] ?? ''))
    throw refuse(415, 'Send the request body with "Content-Type: application/json".');
  try {
    return JSON.parse(text);
  } catch (error) {
    // Only the position: the parser's message quotes the body, which may hold a credential.
    const where = /at position \d+/.exec(messageOf(error))?.[0];
    throw refuse(400, `The request body is not JSON${where ? `: it goes wrong ${where}` : ''}.`);
  }
}
