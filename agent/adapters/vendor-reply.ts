import { AdapterError } from '../model/ad-server/errors.ts';

export interface VendorReply {
  status: number;
  /** Parsed JSON; the text when it is not JSON; undefined when it is empty. */
  body: unknown;
  retryAfterSeconds?: number;
}

const LONGEST_MESSAGE = 600;

function parseBody(text: string): unknown {
  if (!text.trim()) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function parseRetryAfter(header: string | null): number | undefined {
  if (!header) return undefined;
  const seconds = /^[\d.]+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

export async function readReply(response: Response): Promise<VendorReply> {
  return {
    status: response.status,
    body: parseBody(await response.text()),
    retryAfterSeconds: parseRetryAfter(response.headers.get('retry-after')),
  };
}

/** The usual reading of an HTTP status. */
export function failureOf(vendor: string, what: string, reply: VendorReply, words?: string): AdapterError {
  const { status, retryAfterSeconds } = reply;
  const detail = `(HTTP ${status})${words ? `: ${words}` : '.'}`;
  if (status === 408 || status === 429 || status >= 500)
    return new AdapterError('retry', `${vendor} could not serve ${what} ${detail}`, { retryAfterSeconds });
  // Nothing that the buyer changes can mend these two.
  const options = { code: 'CONFIGURATION_ERROR' };
  if (status === 401 || status === 403)
    return new AdapterError('permanent', `${vendor} refused the credentials for ${what} ${detail}`, options);
  if (status < 400) return new AdapterError('permanent', `${vendor} redirected ${what} ${detail}`, options);
  return new AdapterError('permanent', `${vendor} refused ${what} ${detail}`);
}

/** Vendors echo requests in their errors. The cause is dropped too, since it can hold the URL. */
export function withoutSecrets(error: AdapterError, credentials: string[]): AdapterError {
  const message = credentials
    .map((value) => value.replace(/^Bearer /, '').trim())
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((text, secret) => text.replaceAll(secret, '[secret]'), error.message);
  return new AdapterError(error.kind, message.slice(0, LONGEST_MESSAGE), {
    ...error.options,
    cause: undefined,
  });
}
