import type { ErrorRequestHandler } from 'express';
import type { z } from 'zod';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';

export interface FieldProblem {
  path: PropertyKey[];
  message: string;
}

/** A refusal of the admin API. Its message is shown to a person. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly status: number;
  readonly problems?: FieldProblem[];

  constructor(status: number, message: string, problems?: FieldProblem[]) {
    super(message);
    this.status = status;
    this.problems = problems;
  }
}

export function invalid(found: FieldProblem[]): Problem {
  const problems = found.map(({ path, message }) => ({ path, message }));
  const lines = problems.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  return new Problem(400, lines.join('; '), problems);
}

/** What the caller sent, or else a refusal that names each faulty field. */
export function valid<Schema extends z.ZodType>(schema: Schema, sent: unknown): z.output<Schema> {
  const result = schema.safeParse(sent, {
    error: ({ input }) => (input === undefined ? 'is needed' : undefined),
  });
  if (!result.success) throw invalid(result.error.issues);
  return result.data;
}

export function existing<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Problem(404, `There is no ${what}.`);
  return value;
}

export const readOnly = (what: string): Problem =>
  new Problem(409, `${what} is declared in the Tenant's YAML. Change it there.`);

function statusOf({ wire: { code, recovery } }: AdcpError): number {
  if (code.endsWith('NOT_FOUND')) return 404;
  if (['CONFLICT', 'INVALID_STATE', 'NOT_CANCELLABLE'].includes(code)) return 409;
  return recovery === 'transient' ? 503 : 400;
}

function asProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  if (error instanceof AdcpError) return new Problem(statusOf(error), error.message);
  // From express: a body or a path that it could not read. Its own message may quote the body.
  const { status } = error as { status?: number };
  if (status === 413) return new Problem(413, 'The request is too large.');
  if (status && status < 500)
    return new Problem(status, 'The request is not well formed: a body must be JSON.');
  return undefined;
}

export function answerProblems({ log }: Agent): ErrorRequestHandler {
  return (err: unknown, _request, response, _next) => {
    const known = asProblem(err);
    if (!known) log.error({ err }, 'An admin request failed.');
    // A download or a stream that fails halfway must not look complete.
    if (response.headersSent) return void response.destroy();
    const { status, message, problems } =
      known ?? new Problem(500, "The request failed. The agent's log says why.");
    if (status === 401) response.set('www-authenticate', 'Bearer realm="avails-admin"');
    response.status(status).json({ error: { message, problems } });
  };
}
