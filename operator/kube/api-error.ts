export interface Status {
  code?: number;
  message?: string;
  details?: { causes?: { reason?: string }[] };
}

export class ApiError extends Error {
  override name = 'ApiError';
  readonly code: number;
  readonly causes: string[];

  constructor(code: number, { message, details }: Status) {
    super(message ?? `The API server answered ${code}.`);
    this.code = code;
    this.causes = (details?.causes ?? []).flatMap(({ reason }) => reason ?? []);
  }

  /** A proxy in front of the API server may answer with anything. */
  static from(code: number, body: string): ApiError {
    try {
      return new ApiError(code, JSON.parse(body) as Status);
    } catch {
      return new ApiError(code, {});
    }
  }
}

export const hasCode = (error: unknown, ...codes: number[]): error is ApiError =>
  error instanceof ApiError && codes.includes(error.code);

/** For `.catch`: these answers become `undefined`. */
export const tolerate =
  (...codes: number[]) =>
  (error: unknown): undefined => {
    if (!hasCode(error, ...codes)) throw error;
    return undefined;
  };
