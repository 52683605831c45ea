import { Refusal } from '../../fake-server.ts';

export const NETWORK_CODE = '1234567';
export const N = `networks/${NETWORK_CODE}`;

const STATUSES: Record<number, string> = {
  400: 'INVALID_ARGUMENT',
  401: 'UNAUTHENTICATED',
  403: 'PERMISSION_DENIED',
  404: 'NOT_FOUND',
  409: 'ALREADY_EXISTS',
  429: 'RESOURCE_EXHAUSTED',
  500: 'INTERNAL',
  503: 'UNAVAILABLE',
};

export function errorBody(code: number, message: string, reason?: string) {
  const details = reason && [{ '@type': 'type.googleapis.com/google.rpc.ErrorInfo', reason }];
  return { error: { code, message, status: STATUSES[code], details } };
}

/** The reasons are those of Google's SOAP reference. */
export function demand(holds: unknown, reason: string, about = '', status = 400): asserts holds {
  if (!holds) throw new Refusal(status, errorBody(status, `Error at ${about || 'the request'}.`, reason));
}

export function demandFields(value: any, fields: string[]) {
  for (const field of fields) demand(value?.[field] !== undefined && value[field] !== '', 'REQUIRED', field);
}

export function allowOnly(value: object, fields: string[]) {
  for (const field of Object.keys(value)) demand(fields.includes(field), 'UNKNOWN_FIELD', field);
}

export const demandLength = (text: string | undefined, most: number, about: string) =>
  demand((text?.length ?? 0) <= most, 'STRING_TOO_LONG', about);

export function batchOf(body: any, key: string, parentOf = (_: any) => N): any[] {
  demand(body.requests?.length > 0 && body.requests.length <= 100, 'BATCH_SIZE', 'requests');
  return body.requests.map((request: any) => {
    allowOnly(request, ['parent', key]);
    demand(request.parent === parentOf(request[key]), 'INVALID_PARENT', 'parent');
    return request[key];
  });
}

/** Like Google's JSON: no empty lists. */
export const compact = (value: unknown) =>
  JSON.parse(
    JSON.stringify(value, (_, field) => (Array.isArray(field) && !field.length ? undefined : field)),
  );

export const lastId = (name: string) => name.split('/').at(-1)!;
