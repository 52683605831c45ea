import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

export const CLIENT = { id: 'avails', secret: 'a secret: with odd/characters' };

const LOGIN_FORM =
  '<!doctype html><title>Log in</title><form method="post"><label>Login <input name="login"></label><button>Log in</button></form>';

/** The provider's own development pages load a font from the internet, so it gets this form instead. */
async function interact(provider: Provider, request: IncomingMessage, response: ServerResponse) {
  if (request.method === 'GET')
    return void response.writeHead(200, { 'content-type': 'text/html' }).end(LOGIN_FORM);
  const accountId = new URLSearchParams(await text(request)).get('login')!;
  const grant = new provider.Grant({ accountId, clientId: CLIENT.id });
  grant.addOIDCScope('openid email profile');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

/**
 * A real OpenID provider, on another loopback address so that it is another site. The login is the email address,
 * which counts as verified unless it ends in "?". It answers once the console's address is registered.
 */
export async function startIdentityProvider() {
  const server = createServer().listen(0, '127.0.0.2');
  await once(server, 'listening');
  const issuer = `http://127.0.0.2:${(server.address() as AddressInfo).port}`;

  function register(consoleUrl: string) {
    const provider = new Provider(issuer, {
      clients: [
        {
          client_id: CLIENT.id,
          client_secret: CLIENT.secret,
          redirect_uris: [`${consoleUrl}/admin/oidc/callback`],
        },
      ],
      jwks: {
        keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })],
      },
      cookies: { keys: ['test'] },
      pkce: { required: () => true },
      claims: { email: ['email', 'email_verified'], profile: ['name'] },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_: unknown, accountId: string) => ({
        accountId,
        claims: () => ({
          sub: accountId,
          name: accountId.split('@')[0],
          email: accountId.replace(/\?$/, ''),
          email_verified: !accountId.endsWith('?'),
        }),
      }),
    });
    const answer = provider.callback();
    server.on('request', (request, response) => {
      if (request.url!.startsWith('/interaction/')) void interact(provider, request, response);
      else answer(request, response);
    });
  }

  return { issuer, register, close: () => server.close().closeAllConnections() };
}
