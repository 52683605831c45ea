import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';

export const SCHEMA_ROOT = join(import.meta.dirname, '../../node_modules/@adcp/sdk/dist/lib/schemas-data');

export const readSchema = (path: string, version = '3.1') =>
  JSON.parse(readFileSync(join(SCHEMA_ROOT, version, path), 'utf8'));

const compilers = new Map<string, Ajv>();
const validators = new Map<string, Promise<any>>();

function compile(path: string, version: string) {
  if (!compilers.has(version)) {
    const loadSchema = async (uri: string) => readSchema(uri.replace(/^.*?\/schemas\/[^/]+\//, ''), version);
    compilers.set(
      version,
      addFormats.default(
        new Ajv({
          strict: false,
          validateSchema: false,
          inlineRefs: false,
          code: { optimize: false },
          loadSchema,
        }),
      ),
    );
  }
  const { $id } = readSchema(path, version);
  return compilers.get(version)!.compileAsync({ $ref: $id });
}

/** Throws unless the value meets one of the SDK's own schemas, such as `core/product.json`. */
export async function assertSchema(path: string, value: unknown, version = '3.1') {
  const key = `${version}/${path}`;
  if (!validators.has(key)) validators.set(key, compile(path, version));
  const validate = await validators.get(key);
  if (validate(value)) return;
  const problems = validate.errors.map(
    (error: any) => `${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`,
  );
  throw new Error(`Not a valid ${key}:\n${problems.join('\n')}\n${JSON.stringify(value).slice(0, 3000)}`);
}

const manifest = readSchema('manifest.json');

export async function assertResponse(tool: string, response: any) {
  const path = manifest.tools[tool]?.response_schema;
  if (path && tool !== 'comply_test_controller' && response.adcp_version !== '3.0')
    await assertSchema(path, response);
}
