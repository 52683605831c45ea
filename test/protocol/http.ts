import { tokenOf } from '../support/agent.ts';

export const bearer = (advertiser = 'acme') => ({ authorization: `Bearer ${tokenOf(advertiser)}` });

export const rpc = (method: string, params: object = {}) => ({ jsonrpc: '2.0', id: 7, method, params });
export const toolCall = (name: string, input: object = {}) => rpc('tools/call', { name, arguments: input });

/** Posts a value as JSON, or text or bytes as they are. */
export async function post(
  url: string,
  body: unknown,
  headers: Record<string, string> = bearer(),
  method = 'POST',
) {
  const response = await fetch(url, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
    body: typeof body === 'string' || body instanceof Uint8Array ? (body as string) : JSON.stringify(body),
  });
  return {
    status: response.status,
    headers: response.headers,
    json: JSON.parse((await response.text()) || 'null'),
  };
}

export const get = (url: string, headers: Record<string, string> = {}) =>
  post(url, undefined, headers, 'GET');
