import { Router } from 'express';
import type { Request, Response } from 'express';
import * as client from 'openid-client';
import { secretValue } from '../../../crds/agent-config.ts';
import type { AgentConfig } from '../../../crds/agent-config.ts';
import { hashToken } from '../../../crds/credentials.ts';
import type { Agent } from '../../agent.ts';
import { consoleOrigin } from '../http/origin.ts';
import { cookieOf } from './cookies.ts';
import { startSession } from './sessions.ts';
import { userPrincipal } from './staff.ts';
import { findUser } from './users.ts';

export type SignInFailure = 'unreachable' | 'expired' | 'failed' | 'unverified' | 'unknown';
type Settings = NonNullable<AgentConfig['console']['oidc']>;

const TIME_TO_SIGN_IN_MS = 600_000;
const CONSOLE_PAGE = /^\/admin(\/[\w.-]+){0,4}$/;

async function discover(
  agent: Agent,
  { issuer, clientId, clientSecretRef }: Settings,
): Promise<client.Configuration> {
  const secret = secretValue(agent.config, clientSecretRef).trim();
  const plainHttp = issuer.startsWith('http:');
  const authenticate: client.ClientAuth = (server, ...rest) => {
    // Basic is the default of the standard, and so of most registrations.
    const basic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    return (basic ? client.ClientSecretBasic : client.ClientSecretPost)(secret)(server, ...rest);
  };
  return client.discovery(new URL(issuer), clientId, undefined, authenticate, {
    timeout: 10,
    execute: plainHttp ? [client.allowInsecureRequests, client.enableNonRepudiationChecks] : [],
  });
}

/** All come from one secret in the browser's cookie, so any replica can finish what another began. */
const checksOf = (secret: string): Record<'state' | 'nonce' | 'verifier', string> => ({
  state: hashToken(`state ${secret}`),
  nonce: hashToken(`nonce ${secret}`),
  verifier: hashToken(`verifier ${secret}`),
});

async function claimsOf(
  provider: client.Configuration,
  answer: URL,
  secret: string,
): Promise<Record<string, unknown>> {
  const { state, nonce, verifier } = checksOf(secret);
  const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
  const tokens = await client.authorizationCodeGrant(provider, answer, checks);
  const claims = tokens.claims();
  return !claims || claims.email
    ? { ...claims }
    : client.fetchUserInfo(provider, tokens.access_token, claims.sub);
}

/** The authorization-code flow with PKCE. */
export function oidcRouter(agent: Agent, settings: Settings): Router {
  const cookie = cookieOf(agent, 'sign-in');
  const redirectUri = `${consoleOrigin(agent)}/admin/oidc/callback`;
  let discovered: client.Configuration | undefined;
  const provider = async (): Promise<client.Configuration> =>
    (discovered ??= await discover(agent, settings));
  const fail = (response: Response, failure: SignInFailure, err?: unknown): void => {
    if (err) agent.log.warn({ err }, 'A sign-in through the identity provider failed.');
    response.redirect(303, `/admin/?failure=${failure}`);
  };

  async function begin(request: Request, response: Response): Promise<void> {
    const secret = client.randomState();
    const { state, nonce, verifier } = checksOf(secret);
    const { next } = request.query;
    const page = typeof next === 'string' && CONSOLE_PAGE.test(next) ? next : '/admin/';
    const target = client.buildAuthorizationUrl(await provider(), {
      redirect_uri: redirectUri,
      scope: 'openid email profile',
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    });
    cookie.set(response, `${secret}.${Buffer.from(page).toString('base64url')}`, TIME_TO_SIGN_IN_MS);
    response.redirect(303, target.href);
  }

  async function finish(request: Request, response: Response): Promise<void> {
    const [secret, encodedPage = ''] = cookie.read(request)?.split('.') ?? [];
    cookie.clear(response);
    if (!secret) return fail(response, 'expired');
    const answer = new URL(`${redirectUri}${new URL(request.originalUrl, redirectUri).search}`);
    const { email: given, email_verified, name } = await claimsOf(await provider(), answer, secret);
    if (typeof given !== 'string') return fail(response, 'unverified');

    // Only ASCII is folded: the Kelvin sign would otherwise become somebody else's "k".
    const email = given.replaceAll(/[A-Z]/g, (letter) => letter.toLowerCase());
    const unverified = String(email_verified) === 'false';
    const user = unverified ? undefined : await findUser(agent, email);
    if (!user || user.disabled) {
      const error = unverified ? 'UNVERIFIED_EMAIL' : user ? 'USER_DISABLED' : 'UNKNOWN_USER';
      agent.audit.note({ operation: 'session.refused', principal: userPrincipal(email), error });
      return fail(response, unverified ? 'unverified' : 'unknown');
    }
    await startSession(agent, response, {
      email,
      name: typeof name === 'string' ? name.slice(0, 200) : email,
    });
    const page = Buffer.from(encodedPage, 'base64url').toString();
    response.redirect(303, CONSOLE_PAGE.test(page) ? page : '/admin/');
  }

  return Router()
    .get('/start', (request, response) =>
      begin(request, response).catch((err: unknown) => fail(response, 'unreachable', err)),
    )
    .get('/callback', (request, response) =>
      finish(request, response).catch((err: unknown) => fail(response, 'failed', err)),
    );
}
