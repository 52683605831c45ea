/** What a tenant's URL may take from the administrator's: how to reach the server, and nothing that signs in. */
const INHERITED = ['host', 'port', 'ssl', 'sslmode', 'sslnegotiation', 'uselibpqcompat'];

/** Nothing, when the text is no PostgreSQL URL. Never quote such a text: it may hold a password. */
export function parsePostgresUrl(text: string): URL | undefined {
  const url = URL.parse(text.trim());
  return url && ['postgres:', 'postgresql:'].includes(url.protocol) && url.host ? url : undefined;
}

export const roleOf = (url: URL): string => url.searchParams.get('user') ?? decodeURIComponent(url.username);

export function signInAs(server: URL, role: string, password: string, database: string): URL {
  const search = new URLSearchParams([...server.searchParams].filter(([name]) => INHERITED.includes(name)));
  return Object.assign(new URL(server), {
    username: role,
    password: encodeURIComponent(password),
    pathname: `/${database}`,
    search: search.toString(),
  });
}

/** The URL as text, verifying the server against `caFile` when there is one. */
export function trusting(url: URL, caFile: string | undefined): string {
  if (!caFile) return url.href;
  const verified = new URL(url);
  verified.searchParams.set('sslrootcert', caFile);
  if (!verified.searchParams.has('sslmode')) verified.searchParams.set('sslmode', 'verify-full');
  return verified.href;
}
