import type { Request } from 'express';
import { hashToken } from '../../../crds/credentials.ts';
import type { Agent } from '../../agent.ts';
import { sourceAddress } from '../../protocol/http/source-address.ts';
import { hasExpired } from '../../sales/accounts/advertisers.ts';
import { Problem } from '../http/problem.ts';

export function refusalOfAdminToken(
  agent: Agent,
  hash: string,
): 'invalid_token' | 'expired_token' | undefined {
  const known = agent.credentials().admin.find((candidate) => candidate.hash === hash);
  if (!known) return 'invalid_token';
  return hasExpired(known) ? 'expired_token' : undefined;
}

/** Returns the token's hash. A wrong token is a violation. */
export function checkAdminToken(agent: Agent, request: Request, token: string): string {
  const hash = hashToken(token);
  const type = refusalOfAdminToken(agent, hash);
  if (!type) return hash;
  agent.metrics.authFailures.inc({ reason: type });
  agent.audit.violation({ type, source: sourceAddress(agent, request) });
  throw new Problem(401, "That is not this tenant's admin token.");
}
