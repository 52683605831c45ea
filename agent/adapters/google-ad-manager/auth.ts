import { createPrivateKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { AuthClient } from 'google-auth-library';
import type { GoogleAdManagerConnection } from '../../../crds/adapters/google-ad-manager.ts';
import type { SecretRef } from '../../../crds/fields.ts';
import { AdapterError } from '../../model/ad-server/errors.ts';
import { misconfigured } from '../refusals.ts';

const scopes = ['https://www.googleapis.com/auth/admanager'];

type Library = typeof import('google-auth-library');
type SignIn = (library: Library) => AuthClient | Promise<AuthClient>;

export interface TokenSource {
  token(): Promise<string>;
  /** The next token is a new one. */
  forget(): void;
}

/** Takes only the address and the key: other kinds of credential file name files to read and URLs to call. */
function readServiceAccount(json: string): { email: string; key: string } {
  try {
    const { type, client_email: email, private_key: key } = JSON.parse(json);
    if (type === 'service_account' && typeof email === 'string' && createPrivateKey(key))
      return { email, key };
  } catch {
    // The parser's message would quote the key.
  }
  throw new Error(
    "serviceAccountSecretRef must hold a service account's JSON key, as Google Cloud issues it.",
  );
}

/** Federation when the pod was given a credential file, and otherwise GKE's metadata server. */
const workloadIdentity: SignIn = async ({ Compute, IdentityPoolClient }) => {
  const file = process.env.GOOGLE_APPLICATION_CREDENTIALS;
  if (!file) return new Compute({ scopes });
  try {
    return new IdentityPoolClient({ ...JSON.parse(await readFile(file, 'utf8')), scopes });
  } catch {
    throw misconfigured(
      'GOOGLE_APPLICATION_CREDENTIALS must name an external_account file for an identity pool.',
    );
  }
};

function signInOf(connection: GoogleAdManagerConnection, secret: (ref: SecretRef) => string): SignIn {
  const { serviceAccountSecretRef, oauth, endpoint, timeoutSeconds } = connection;
  const fetchImplementation: typeof fetch = (url, init) =>
    fetch(endpoint ? `${endpoint}/token` : url, {
      ...init,
      signal: AbortSignal.timeout(timeoutSeconds * 1000),
    });
  const transporterOptions = { fetchImplementation };
  if (serviceAccountSecretRef) {
    const account = readServiceAccount(secret(serviceAccountSecretRef));
    return ({ JWT }) => new JWT({ ...account, scopes, transporterOptions });
  }
  if (oauth) {
    const clientSecret = secret(oauth.clientSecretRef).trim();
    const refreshToken = secret(oauth.refreshTokenSecretRef).trim();
    if (!clientSecret || !refreshToken) throw new Error('The OAuth client secret or refresh token is empty.');
    return ({ UserRefreshClient }) =>
      new UserRefreshClient({ clientId: oauth.clientId, clientSecret, refreshToken, transporterOptions });
  }
  if (endpoint) throw new Error('endpoint cannot be set with workloadIdentity.');
  return workloadIdentity;
}

/** The library's error holds the request, credentials included, so only its status and OAuth code are kept. */
function signInFailure(error: unknown): AdapterError {
  if (error instanceof AdapterError) return error;
  const { status = 0, data } =
    (error as { response?: { status: number; data?: { error?: unknown } } }).response ?? {};
  if (![400, 401, 403, 404].includes(status))
    return new AdapterError(
      'retry',
      `Google gave no access token (${status ? `HTTP ${status}` : 'no answer'}).`,
    );
  const code =
    typeof data?.error === 'string' && /^\w{1,40}$/.test(data.error) ? data.error : `HTTP ${status}`;
  return misconfigured(`Google refused the credentials (${code}).`);
}

export function createTokenSource(
  connection: GoogleAdManagerConnection,
  secret: (ref: SecretRef) => string,
): TokenSource {
  const signIn = signInOf(connection, secret);
  let client: Promise<AuthClient> | undefined;
  return {
    async token() {
      try {
        client ??= import('google-auth-library').then((library) => signIn(library.default));
        const { token } = await (await client).getAccessToken();
        if (!token) throw new Error('No token.');
        return token;
      } catch (error) {
        client = undefined;
        throw signInFailure(error);
      }
    },
    forget() {
      client = undefined;
    },
  };
}
