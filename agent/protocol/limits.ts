import { AdcpError } from '../model/errors.ts';
import type { Body } from '../model/json.ts';

export const LIMITS = {
  bodyBytes: 4 * 1024 * 1024,
  nesting: 32,
  /** Of any list, or fields of any object. */
  items: 10_000,
  /** Of any value that names something, which is to say a field that ends in `_id` or `_ids`. */
  idLength: 512,
  batch: 20,
  /** Of the JSON of each field that a task keeps, since tasks are read a hundred at a time. */
  keptLength: 65_536,
};

/** Top-level lists whose every item costs a write. */
const COSTLY_LISTS: Record<string, number> = { packages: 200, new_packages: 200, assignments: 1000 };

const CREDENTIAL_FIELD =
  /^(\w+_access_token|access_token|api_key|client_secret|bearer|authorization|jwks?|jwks_uri)$/i;
const ID_FIELD = /_ids?$/;

type Path = (string | number)[];

/** As AdCP writes a field: `packages[0].budget`. */
export const fieldOf = (path: Path): string =>
  path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step.slice(0, 64).toWellFormed()}`))
    .join('')
    .replace(/^\./, '')
    .replaceAll('\0', '\uFFFD');

function refuse(path: Path, fault: string): never {
  const field = fieldOf(path) || undefined;
  throw new AdcpError('INVALID_REQUEST', `${field ?? 'The request'} ${fault}.`, { field });
}

/** PostgreSQL can store neither. */
function checkText(text: string, path: Path): void {
  if (text.includes('\0')) refuse(path, 'holds a NUL character');
  if (!text.isWellFormed()) refuse(path, 'holds half of a Unicode surrogate pair');
}

function checkName(name: string, path: Path): void {
  checkText(name, path);
  if (name === '__proto__') refuse(path, 'is a reserved name');
}

function checkEntries(value: object, path: Path, isId: boolean): void {
  if (path.length >= LIMITS.nesting)
    refuse(path, `is nested deeper than the limit of ${LIMITS.nesting} levels`);
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const { length } = keys ?? (value as unknown[]);
  const limit =
    (path.length === 1 && Object.hasOwn(COSTLY_LISTS, path[0]!) && COSTLY_LISTS[path[0]!]) || LIMITS.items;
  if (length > limit) refuse(path, `has ${length} entries, over the limit of ${limit}`);
  for (let index = 0; index < length; index += 1) {
    const key = keys?.[index] ?? index;
    const child = (value as Record<string | number, unknown>)[key];
    path.push(key);
    if (typeof key === 'string') checkName(key, path);
    if (typeof key === 'string' && CREDENTIAL_FIELD.test(key))
      throw new AdcpError(
        'CREDENTIAL_IN_ARGS',
        'Credentials belong in the Authorization header, never in a request.',
        { field: fieldOf(path) },
      );
    checkValue(child, path, typeof key === 'string' ? ID_FIELD.test(key) && path[0] !== 'context' : isId);
    path.pop();
  }
}

function checkValue(value: unknown, path: Path, isId: boolean): void {
  if (typeof value === 'string') {
    checkText(value, path);
    if (isId && value.length > LIMITS.idLength)
      refuse(path, `is over the limit of ${LIMITS.idLength} characters`);
  } else if (typeof value === 'number') {
    if (!Number.isFinite(value)) refuse(path, 'is too large a number');
  } else if (typeof value === 'object' && value !== null) checkEntries(value, path, isId);
}

/** Refuses what no tool should have to meet. It runs first, so nothing later recurses without bound. */
export function checkLimits(request: Body): void {
  checkEntries(request, [], false);
  for (const field of ['context', 'push_notification_config'])
    if (request[field] && JSON.stringify(request[field]).length > LIMITS.keptLength)
      refuse([field], `is over the limit of ${LIMITS.keptLength} characters of JSON`);
}
