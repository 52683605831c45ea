import { generateKeyPairSync, randomUUID, verify } from 'node:crypto';
import { Refusal } from '../../fake-server.ts';
import type { Route } from '../../fake-server.ts';

const SCOPE = 'https://www.googleapis.com/auth/admanager';
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

export const SERVICE_ACCOUNT = {
  type: 'service_account',
  client_email: 'avails@publisher.iam.gserviceaccount.example',
  private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
};
export const OAUTH = {
  clientId: 'client-1',
  clientSecret: 'client-secret-1',
  refreshToken: 'refresh-token-1',
};
export const POD_TOKEN = 'projected-token-of-the-pod';

function isSigned(assertion: string): boolean {
  const [header, payload = '', signature = ''] = assertion.split('.');
  const { iss, scope, exp } = JSON.parse(Buffer.from(payload, 'base64url').toString());
  const genuine = verify(
    'sha256',
    Buffer.from(`${header}.${payload}`),
    publicKey,
    Buffer.from(signature, 'base64url'),
  );
  return genuine && iss === SERVICE_ACCOUNT.client_email && scope === SCOPE && exp > Date.now() / 1000;
}

const GRANTS: Record<string, (form: any) => boolean> = {
  'urn:ietf:params:oauth:grant-type:jwt-bearer': ({ assertion }) => isSigned(assertion),
  'urn:ietf:params:oauth:grant-type:token-exchange': (form) =>
    form.subject_token === POD_TOKEN && form.scope === SCOPE,
  refresh_token: (form) =>
    form.client_id === OAUTH.clientId &&
    form.client_secret === OAUTH.clientSecret &&
    form.refresh_token === OAUTH.refreshToken,
};

/** Google's token endpoint and GKE's metadata server. `tokens` holds those that are good. */
export function signInRoutes(tokens: Set<string>): Record<string, Route> {
  const issue = () => {
    const token = `ya29.${randomUUID()}`;
    tokens.add(token);
    return { access_token: token, token_type: 'Bearer', expires_in: 3600 };
  };
  return {
    'POST /token': ({ body }) => {
      if (GRANTS[body.grant_type]?.(body)) return { body: issue() };
      throw new Refusal(400, { error: 'invalid_grant', error_description: JSON.stringify(body) });
    },
    'GET /computeMetadata/v1/instance/service-accounts/default/token': ({ headers, query }) => {
      if (headers['metadata-flavor'] !== 'Google' || query.scopes !== SCOPE) throw new Refusal(403);
      return { body: issue(), headers: { 'metadata-flavor': 'Google' } };
    },
  };
}
