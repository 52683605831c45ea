import { AdapterError, isAdapterError } from '../../model/ad-server/errors.ts';
import type { VendorReply } from '../vendor-http.ts';

interface ErrorBody {
  error?: {
    status?: string;
    message?: string;
    details?: { reason?: string; errorCode?: string; fieldPath?: string }[];
  };
}

/** Seconds to wait. A duplicate means that an earlier request of ours arrived late: the next try finds it. */
const PASSING: [RegExp, number?][] = [
  [/REPORT_JOB_LIMIT/, 600],
  [/EXCEEDED_QUOTA/, 5],
  [/NO_FORECAST_YET|SERVER_BUSY|TRANSIENT_ERROR|CONCURRENT_MODIFICATION|ABORTED|ERROR_GENERATING_RESPONSE/],
  [/NOT_UNIQUE|ALREADY_EXISTS/],
];

const CODES: [RegExp, string][] = [
  [/NOT_ENOUGH_INVENTORY/, 'PRODUCT_UNAVAILABLE'],
  [/CREDIT_STATUS/, 'ACCOUNT_SUSPENDED'],
  [/ALREADY_STARTED|HAS_COMPLETED/, 'INVALID_STATE'],
];

/** Google does not say in which detail a reason arrives, nor with which prefix, so any is taken. */
export function explain({ body, retryAfterSeconds }: VendorReply): string | AdapterError | undefined {
  const { status, message = '', details = [] } = (body as ErrorBody | undefined)?.error ?? {};
  if (!status) return undefined;
  const stated = details.flatMap(({ reason, errorCode }) => errorCode ?? reason ?? []);
  const reasons = [status, ...(stated.length ? stated : (message.match(/[A-Z]+(_[A-Z]+)+/g) ?? []))].join(
    ' ',
  );
  const fields = details.flatMap(({ fieldPath }) => fieldPath ?? []).join(', ');
  const words = `[${reasons}] ${message}${fields && ` (${fields})`}`;
  const passing = PASSING.find(([pattern]) => pattern.test(reasons));
  if (passing)
    return new AdapterError('retry', `Ad Manager cannot do this yet: ${words}`, {
      retryAfterSeconds: retryAfterSeconds ?? passing[1],
    });
  const [, code] = CODES.find(([pattern]) => pattern.test(reasons)) ?? [];
  return code ? new AdapterError('permanent', `Ad Manager refused: ${words}`, { code }) : words;
}

export const failedWith = (error: unknown, reason: string): boolean =>
  isAdapterError(error) && !!/\[([^\]]*)\]/.exec(error.message)?.[1]?.includes(reason);

export const refusal = (code: string, message: string, field?: string): AdapterError =>
  new AdapterError('permanent', message, { code, field });

export const targetingRefusal = (field: string, message: string, code = 'INVALID_REQUEST'): AdapterError =>
  refusal(code, message, `targeting_overlay.${field}`);
