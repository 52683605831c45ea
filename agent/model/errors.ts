import errorCodes from '../../generated/adcp-errors.json' with { type: 'json' };

export type ErrorCode = keyof typeof errorCodes;
export type Recovery = 'transient' | 'correctable' | 'terminal';

/** An error as AdCP carries it. */
export interface WireError {
  code: string;
  message: string;
  recovery: Recovery;
  field?: string;
  suggestion?: string;
  retry_after?: number;
  issues?: { pointer: string; message: string; keyword: string }[];
  details?: Record<string, unknown>;
}

export const isErrorCode = (code: string): code is ErrorCode => Object.hasOwn(errorCodes, code);

/** A refusal that the buyer is told about. Its recovery hint is the spec's for that code. */
export class AdcpError extends Error {
  override readonly name = 'AdcpError';
  readonly wire: WireError;

  constructor(code: ErrorCode, message: string, extra: Partial<Omit<WireError, 'code' | 'message'>> = {}) {
    super(message);
    this.wire = { code, message, recovery: errorCodes[code] as Recovery, ...extra };
  }

  static fromWire({ code, message, ...extra }: WireError): AdcpError {
    return new AdcpError(code as ErrorCode, message, extra);
  }
}

export function unsupported(field: string, why = 'is not supported by this seller'): AdcpError {
  return new AdcpError('UNSUPPORTED_FEATURE', `${field} ${why}.`, {
    field,
    suggestion: `Remove ${field} and try again.`,
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
