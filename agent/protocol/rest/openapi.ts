import type { Agent } from '../../agent.ts';
import type { Body } from '../../model/json.ts';
import { INSTRUCTIONS, loadInputSchemas, PRODUCT, toolsOfferedTo } from '../tool-list.ts';
import { restRoutes } from './routes.ts';
import type { Route } from './routes.ts';

const STRING = { type: 'string' };
const ref = (name: string): Body => ({ $ref: `#/components/schemas/${name}` });
const jsonOf = (schema: Body): Body => ({ 'application/json': { schema } });
const object = (properties: Body, required: string[]): Body => ({ type: 'object', properties, required });

const ANSWERS: Body = {
  Response: {
    ...object(
      { status: STRING, adcp_version: STRING, context: { type: 'object' }, replayed: { type: 'boolean' } },
      ['status'],
    ),
    description: "The fields of the tool's AdCP response stand beside these.",
    additionalProperties: true,
  },
  Submitted: object({ status: { const: 'submitted' }, task_id: STRING }, ['status', 'task_id']),
  Failure: object(
    { status: { const: 'failed' }, adcp_error: ref('Error'), errors: { type: 'array', items: ref('Error') } },
    ['adcp_error'],
  ),
  Error: object(
    {
      code: STRING,
      message: STRING,
      recovery: { enum: ['transient', 'correctable', 'terminal'] },
      field: STRING,
      suggestion: STRING,
      retry_after: { type: 'number' },
    },
    ['code', 'message', 'recovery'],
  ),
};

function operation({ method, path, tool }: Route, input: Body): Body {
  const parameter = /\{(\w+)\}/.exec(path)?.[1];
  const required = (input.required as string[] | undefined)?.filter((field) => field !== parameter);
  return {
    operationId: path.startsWith('/tools/')
      ? tool.name
      : `${method}${path.replaceAll(/\W+/g, '_').replace(/_$/, '')}`,
    summary: tool.name,
    description: tool.description,
    parameters: parameter && [{ name: parameter, in: 'path', required: true, schema: STRING }],
    requestBody:
      method === 'get' ? undefined : { content: jsonOf(parameter ? { ...input, required } : ref(tool.name)) },
    responses: {
      200: { description: `The response of ${tool.name}.`, content: jsonOf(ref('Response')) },
      ...(method !== 'get' && {
        202: {
          description: 'A task will give the answer. Location names it.',
          content: jsonOf(ref('Submitted')),
        },
      }),
      default: { description: 'A refusal.', content: jsonOf(ref('Failure')) },
    },
  };
}

export async function openApiDocument(agent: Agent, origin: string): Promise<object> {
  const [inputSchemaOf, tools] = [await loadInputSchemas(), toolsOfferedTo(agent)];
  const paths: Record<string, Body> = {};
  for (const route of restRoutes(agent).filter(({ tool }) => tools.includes(tool)))
    (paths[route.path] ??= {})[route.method] = operation(route, inputSchemaOf(route.tool));
  return {
    openapi: '3.1.0',
    info: {
      title: `${agent.config.displayName} sales agent`,
      version: PRODUCT.version,
      description: INSTRUCTIONS,
    },
    externalDocs: {
      description: 'The full request and response schemas',
      url: 'https://adcontextprotocol.org/schemas/3.1.18/index.json',
    },
    servers: [{ url: `${origin}/api/v1` }],
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      schemas: { ...ANSWERS, ...Object.fromEntries(tools.map((tool) => [tool.name, inputSchemaOf(tool)])) },
    },
  };
}
