import { UsageError } from '../errors.ts';

export type AdminClient = <T>(path: string, body: object) => Promise<T>;

/** Posts to a tenant's admin API. */
export function adminClient({ url = '', token = '' }: { url?: string; token?: string }): AdminClient {
  const address = URL.parse(url.trim());
  if (!address || !/^https?:$/.test(address.protocol))
    throw new UsageError(
      "Give the tenant's address, such as http://127.0.0.1:8080, with --url or AVAILS_URL.",
    );
  if (!/^[!-~]+$/.test(token.trim()))
    throw new UsageError('Give the admin token with AVAILS_ADMIN_TOKEN or --token.');
  const { origin } = address;
  return async <T>(path: string, body: object): Promise<T> => {
    const response = await fetch(`${origin}/admin/api${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token.trim()}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
    }).catch((error: Error) => {
      throw new Error(
        `${origin} cannot be reached: ${(error.cause as Error | undefined)?.message ?? error.message}`,
      );
    });
    const answer = (await response.json().catch(() => undefined)) as
      | { error?: { message?: string } }
      | undefined;
    if (response.ok && answer) return answer as T;
    throw new Error(
      answer?.error?.message ??
        `${origin} answered HTTP ${response.status}, and not as an agent's admin API.`,
    );
  };
}
