import type { IncomingHttpHeaders } from 'node:http';
import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { judgeToken } from '../../sales/accounts/advertisers.ts';
import { Refusal } from '../http/refusal.ts';

/** The official Python client sends its token here unless told otherwise. */
const PYTHON_HEADER = 'x-adcp-auth';
const BEARER = /^Bearer(?:[ \t]+|$)/i;
const HOW = 'Send it as "Authorization: Bearer TOKEN".';

export interface PresentedToken {
  header: string;
  token: string;
}

function tokenIn(headers: IncomingHttpHeaders, header: string, needsPrefix: boolean): PresentedToken[] {
  const value = headers[header];
  if (typeof value !== 'string' || (needsPrefix && !BEARER.test(value))) return [];
  const token = value.replace(BEARER, '').trim();
  return token ? [{ header, token }] : [];
}

/** In the order in which they count. */
export function presentedTokens({ config }: Agent, headers: IncomingHttpHeaders): PresentedToken[] {
  const { legacyHeaderAliases, requireBearerPrefix } = config.auth;
  return [
    ...tokenIn(headers, 'authorization', true),
    ...legacyHeaderAliases.flatMap((alias) => tokenIn(headers, alias.toLowerCase(), requireBearerPrefix)),
  ];
}

function whyNoToken({ config }: Agent, headers: IncomingHttpHeaders): string {
  const aliases = config.auth.legacyHeaderAliases.map((alias) => alias.toLowerCase());
  if (headers[PYTHON_HEADER] && !aliases.includes(PYTHON_HEADER))
    return `The token came in the ${PYTHON_HEADER} header, which this seller has not turned on in auth.legacyHeaderAliases.`;
  const unprefixed = ['authorization', ...aliases].find(
    (name) => headers[name] && !BEARER.test(String(headers[name])),
  );
  return unprefixed
    ? `The ${unprefixed} header must have "Bearer " before the token.`
    : 'A token is required.';
}

export function missingToken(agent: Agent, headers: IncomingHttpHeaders): Refusal {
  agent.metrics.authFailures.inc({ reason: 'missing_token' });
  const why = whyNoToken(agent, headers);
  // The Python client shows its user this header, and not the body.
  const challenge = `Bearer realm="adcp"${headers[PYTHON_HEADER] ? `, error_description="${why.replaceAll('"', "'")}"` : ''}`;
  return new Refusal(401, new AdcpError('AUTH_MISSING', `${why} ${HOW}`), { 'www-authenticate': challenge });
}

/** The owner of the first token. A wrong first token is never rescued by a later one. */
export async function ownerOfToken(
  agent: Agent,
  first: PresentedToken,
  others: PresentedToken[],
  source: string,
): Promise<Advertiser> {
  const verdict = await judgeToken(agent, first.token);
  const ignored = others.filter(({ token }) => token !== first.token).map(({ header }) => header);
  if (verdict.refused) {
    const principal = verdict.advertiser && principalOf(verdict.advertiser);
    agent.metrics.authFailures.inc({ reason: verdict.refused });
    agent.audit.violation({ type: verdict.refused, source, principal });
    // One message for every reason, so that a refusal says nothing about a token's past.
    const error = new AdcpError(
      'AUTH_INVALID',
      `The token in the ${first.header} header is not valid for this seller.`,
    );
    throw new Refusal(401, error, { 'www-authenticate': 'Bearer realm="adcp", error="invalid_token"' });
  }
  if (ignored.length > 0)
    agent.audit.note({
      operation: 'auth.conflicting_tokens',
      principal: principalOf(verdict.advertiser),
      details: { used: first.header, ignored, source },
    });
  return verdict.advertiser;
}
