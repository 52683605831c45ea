import type { ErrorObject } from 'ajv';
import { AdcpError } from '../model/errors.ts';
import { fieldOf } from './limits.ts';

/** Clients discard an error that is over 4 KB. */
const MOST_ISSUES = 4;
const LONGEST_MESSAGE = 300;

const WRAPPERS = new Set(['oneOf', 'anyOf', 'if', 'propertyNames']);
const EXAMPLES: Record<string, string> = {
  'date-time': 'a date and time with a zone, such as 2030-01-31T09:00:00Z',
  date: 'a date, such as 2030-01-31',
  uri: 'an absolute URL',
};

type Params = Record<string, string | undefined> & { allowedValues?: unknown[] };

function pointerOf({ instancePath, params }: ErrorObject): string {
  const { missingProperty, additionalProperty } = params as Params;
  const child = missingProperty ?? additionalProperty;
  return child === undefined
    ? instancePath
    : `${instancePath}/${child.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

const stepsOf = (pointer: string): (string | number)[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) =>
      /^\d{1,9}$/.test(step) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~'),
    );

/** The fields that a `not` forbids, where it is that simple. */
function forbiddenBy(schema: unknown): string[] {
  const { required, anyOf = [] } = (schema ?? {}) as { required?: string[]; anyOf?: unknown[] };
  return required ? [required.join(' together with ')] : anyOf.flatMap(forbiddenBy);
}

function faultOf({ keyword, params, message = 'is not valid', schema }: ErrorObject): string {
  const { allowedValues = [], allowedValue, format = '', type, passingSchemas } = params as Params;
  if (keyword === 'required') return 'is required';
  if (keyword === 'additionalProperties' || keyword === 'false schema') return 'is not a field here';
  if (keyword === 'enum') return `must be one of ${allowedValues.join(', ')}`;
  if (keyword === 'const') return `must be ${JSON.stringify(allowedValue)}`;
  if (keyword === 'type') return `must be of type ${type}`;
  if (keyword === 'format' && format in EXAMPLES) return `must be ${EXAMPLES[format]}`;
  if (keyword === 'oneOf' && passingSchemas) return 'mixes the fields of forms that exclude each other';
  if (keyword === 'not' && forbiddenBy(schema).length > 0)
    return `must not have ${forbiddenBy(schema).join(' or ')}`;
  return message;
}

/** Of a union's failures, the deepest are those of the form that the caller meant. The rest are alternatives. */
function mostTelling(errors: ErrorObject[]): ErrorObject[] {
  const ambiguous = errors.find(({ params }) => (params as Params).passingSchemas);
  if (ambiguous) return [ambiguous];
  const causes = errors.filter(({ keyword }) => !WRAPPERS.has(keyword));
  const depthOf = ({ instancePath }: ErrorObject): number => instancePath.split('/').length;
  const deepest = Math.max(...causes.map(depthOf));
  return causes.length > 0 ? causes.filter((error) => depthOf(error) === deepest) : errors;
}

export function validationError(errors: ErrorObject[]): AdcpError {
  const bySentence = new Map(
    mostTelling(errors).map((error) => {
      const [pointer, message] = [pointerOf(error), faultOf(error).slice(0, LONGEST_MESSAGE)];
      const field = fieldOf(stepsOf(pointer)).slice(0, 150);
      const issue = { pointer: pointer.slice(0, 150).toWellFormed(), message, keyword: error.keyword };
      return [`${field || 'The request'} ${message}`, { field, issue }];
    }),
  );
  const shown = [...bySentence].slice(0, MOST_ISSUES);
  return new AdcpError('INVALID_REQUEST', `${shown.map(([sentence]) => sentence).join(', or ')}.`, {
    field: shown[0]?.[1].field || undefined,
    issues: shown.map(([, { issue }]) => issue),
  });
}
