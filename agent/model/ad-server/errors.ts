export interface AdapterErrorOptions {
  retryAfterSeconds?: number;
  /** The AdCP code that the buyer is given for a permanent error. Default: `INVALID_REQUEST`. */
  code?: string;
  /** The request field at fault. */
  field?: string;
  cause?: unknown;
}

/** `retry` is tried again with backoff. `permanent` reaches the buyer at once, so its message holds no secret. */
export class AdapterError extends Error {
  override readonly name = 'AdapterError';
  readonly kind: 'retry' | 'permanent';
  readonly options: AdapterErrorOptions;

  constructor(kind: 'retry' | 'permanent', message: string, options: AdapterErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.kind = kind;
    this.options = options;
  }
}

/** By name, because a custom adapter brings its own copy of the class. */
export const isAdapterError = (error: unknown): error is AdapterError =>
  error instanceof Error && error.name === 'AdapterError';
