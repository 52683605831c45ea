import type { IncomingMessage, ServerResponse } from 'node:http';
import { continueTrace, inSpan } from '../../../telemetry/tracing.ts';
import type { Agent } from '../../agent.ts';
import type { Door } from '../../model/task.ts';
import { unexpectedFailure } from '../failure.ts';
import { Refusal } from './refusal.ts';

/** What all doors share: a span in the buyer's trace, and an answer in the door's own words whatever is thrown. */
export function doorHandler<Request extends IncomingMessage, Response extends ServerResponse>(
  agent: Agent,
  door: Door,
  serve: (agent: Agent, request: Request, response: Response) => Promise<void>,
  refuse: (response: Response, refusal: Refusal) => void,
): (request: Request, response: Response) => Promise<void> {
  const [name, attributes] = [`door ${door}`, { door }];
  return (request, response) =>
    continueTrace(request.headers.traceparent as string | undefined, () =>
      inSpan(name, attributes, () =>
        serve(agent, request, response).catch((error: unknown) =>
          refuse(
            response,
            error instanceof Refusal
              ? error
              : new Refusal(503, unexpectedFailure(agent, error), { 'retry-after': '1' }),
          ),
        ),
      ),
    );
}
