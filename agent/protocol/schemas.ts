import { Ajv } from 'ajv';
import type { ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import adcp from '../../generated/adcp-schemas.json' with { type: 'json' };
import type { Body } from '../model/json.ts';
import type { AdcpVersion } from '../model/task.ts';
import type { Tool } from '../tools/tool.ts';
import { withNewerFields } from './newer-fields.ts';
import { validationError } from './validation-error.ts';

const VERSIONS = adcp as Record<
  AdcpVersion,
  { requests: Record<string, string>; schemas: Record<string, object> }
>;
const STRING = { type: 'string' };

/** What dispatch itself reads of any request, whether or not the tool's own schema speaks of it. */
const ENVELOPE = {
  properties: {
    idempotency_key: { type: 'string', minLength: 1, maxLength: 255 },
    context: { type: 'object' },
    push_notification_config: { $ref: '/core/push-notification-config.json' },
    account: {
      type: 'object',
      properties: {
        account_id: STRING,
        brand: { $ref: '/core/brand-ref.json' },
        operator: { type: 'string', maxLength: 253 },
        sandbox: { type: 'boolean' },
      },
      dependencies: { brand: ['operator'], operator: ['brand'] },
    },
  },
};

const { validate: looksLikeTime } = addFormats.default.get('date-time') as {
  validate(this: void, text: string): boolean;
};
/** The format alone lets through a leap second and an offset with no minutes, neither of which `Date` can read. */
const isTime = (text: string): boolean => looksLikeTime(text) && !Number.isNaN(Date.parse(text));

function schemasOf(version: AdcpVersion): object[] {
  const current = Object.values(VERSIONS['3.1'].schemas);
  return version === '3.1' ? current : withNewerFields(Object.values(VERSIONS[version].schemas), current);
}

const compilers = new Map<AdcpVersion, Ajv>();

function compilerFor(version: AdcpVersion): Ajv {
  let ajv = compilers.get(version);
  if (!ajv) {
    // Small validators: large inlined ones make V8's optimiser take gigabytes.
    ajv = new Ajv({
      strict: false,
      validateSchema: false,
      inlineRefs: false,
      verbose: true,
      code: { optimize: false },
    });
    addFormats.default(ajv).addFormat('date-time', isTime).addSchema(schemasOf(version));
    compilers.set(version, ajv);
  }
  return ajv;
}

/** A validator for a schema of our own, which may refer to AdCP's as `/core/product.json`. Compiled once. */
export const compileSchema = (schema: object): ValidateFunction => compilerFor('3.1').compile(schema);

function validatorFor(tool: Tool, version: AdcpVersion): ValidateFunction {
  if (tool.requestSchema) return compileSchema(tool.requestSchema);
  const known = tool.name in VERSIONS[version].requests ? version : '3.1';
  return compilerFor(known).getSchema(`/${VERSIONS[known].requests[tool.name]}`) as ValidateFunction;
}

export function validateRequest(tool: Tool, version: AdcpVersion, request: Body): void {
  for (const validate of [validatorFor(tool, version), compileSchema(ENVELOPE)])
    if (!validate(request)) throw validationError(validate.errors ?? []);
}
