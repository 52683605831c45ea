import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { parse } from 'yaml';
import { newId } from '../../agent/model/ids.ts';
import { adapterContract, Trial } from '../../index.ts';
import type { FakeRequest } from '../ad-servers/fake-server.ts';
import { startKevel } from '../ad-servers/kevel/fake.ts';
import { useReconciler } from './reconciler.ts';

/** The schema requires this field, and yet does not list it. */
const KNOWN_GAPS: Record<string, string[]> = { 'PUT /v1/campaign/{id}': ['StartDateISO'] };

/** The contract suite, and then whatever it does not reach. */
async function recordRequests(): Promise<FakeRequest[]> {
  await using kevel = await startKevel();
  const { failRequest: _, ...probe } = kevel.probe;
  for (const { run } of adapterContract({ ...kevel.harness, probe })) await run();

  const trial = new Trial(kevel.harness);
  const creatives = [
    {
      ...(await trial.upload(trial.creative({ impressionTrackers: ['https://tracker.example/i'] }))),
      weight: 70,
    },
    { ...(await trial.upload()), weight: 30 },
  ];
  const targeting = {
    geo_metros: [{ system: 'nielsen_dma' as const, values: ['501'] }],
    geo_regions_exclude: ['US-NJ'],
    frequency_cap: { max_impressions: 3, per: 'devices', window: { interval: 1, unit: 'days' as const } },
  };
  const settings = { siteIds: ['21'], keywords: 'news', customTargeting: '$user.custom.member = 1' };
  const buy = trial.buy(
    trial.package({ targeting, creatives, settings }),
    trial.package({ pricingModel: 'cpc', goal: 400, pacing: 'asap' }),
    trial.package({ pricingModel: 'flat_rate', goal: undefined }),
  );
  const booked = await trial.updateAll(await trial.book(buy), {
    targeting: {},
    creatives: [{ ...creatives[0]!, weight: 100 }],
  });
  await trial.server.readSnapshots?.(trial.call, booked);
  await trial.server.listFormats?.(trial.call);
  await trial.server.abandonBuy(trial.call, buy);
  const lost = await trial.book({
    ...trial.buy(trial.package({ id: newId('pkg'), creatives })),
    id: newId('mb'),
  });
  await useReconciler(trial.server, trial.call, lost.id);
  return kevel.requests;
}

/** Inlines every `$ref`. */
function inline(node: any, file: string, read: (file: string) => any): any {
  if (Array.isArray(node)) return node.map((item) => inline(item, file, read));
  if (typeof node !== 'object' || node === null) return node;
  if (node.$ref) {
    const [relative, pointer] = node.$ref.split('#');
    const target = relative ? join(file, '..', relative) : file;
    return inline(
      pointer
        .split('/')
        .slice(1)
        .reduce((parent: any, key: string) => parent[key], read(target)),
      target,
      read,
    );
  }
  const inlined = Object.fromEntries(
    Object.entries(node).map(([key, value]) => [key, inline(value, file, read)]),
  );
  // OpenAPI 3.0.1 lets a nullable enum be null without listing it.
  if (node.nullable && node.enum) inlined.enum = [...node.enum, null];
  return inlined;
}

/** From the per-entity files: openapi-3.yaml types most bodies as a bare object, which anything passes. */
function readOperations(folder: string) {
  const directory = join(folder, 'kevel/management');
  const documents = new Map<string, any>();
  const read = (file: string) =>
    documents.get(file) ?? documents.set(file, parse(readFileSync(file, 'utf8'))).get(file);
  const files = readdirSync(directory).filter((name) => name.endsWith('.yaml') && name !== 'openapi-3.yaml');
  return files.flatMap((name) => {
    const file = join(directory, name);
    return Object.entries<any>(read(file).paths).flatMap(([template, { parameters = [], ...methods }]) =>
      Object.entries<any>(methods).map(([method, operation]) => {
        const [path = '', fixedQuery] = template.split('?');
        const isPaged =
          operation.responses?.[200]?.content?.['application/json']?.schema?.$ref?.endsWith('List');
        return {
          name: `${method.toUpperCase()} ${path}`,
          pattern: new RegExp(`^${method.toUpperCase()} ${path.replaceAll(/\{\w+\}/g, '[^/]+')}$`),
          query: [
            ...[...parameters, ...(operation.parameters ?? [])]
              .filter((one) => one.in === 'query')
              .map((one) => one.name),
            ...new URLSearchParams(fixedQuery).keys(),
            // Kevel's reference gives these for every paged list. Its specification leaves them off some.
            ...(isPaged ? ['page', 'pageSize'] : []),
          ],
          content: () => inline(operation.requestBody?.content ?? {}, file, read),
        };
      }),
    );
  });
}

const fieldsOf = (schema: any): string[] => [
  ...Object.keys(schema.properties ?? {}),
  ...(schema.allOf ?? []).flatMap(fieldsOf),
];

/** Checks requests against Kevel's OpenAPI files. Unknown fields count as problems, since Kevel would ignore them. */
function checkKevelRequests(folder: string, requests: FakeRequest[]): string[] {
  const operations = readOperations(folder);
  const ajv = addFormats.default(new Ajv({ strict: false, allErrors: true }));
  const bodies = new Map<string, any>();
  const problems = requests.flatMap(({ method, path, query, headers, body }) => {
    const operation = operations.find(({ pattern }) => pattern.test(`${method} ${path}`));
    if (!operation) return `${method} ${path}: no such operation`;
    if (!bodies.has(operation.name)) bodies.set(operation.name, operation.content());
    const found = Object.keys(query)
      .filter((name) => !operation.query.includes(name))
      .map((name) => `unknown parameter ${name}`);
    if (!headers['x-adzerk-apikey']) found.push('no API key');
    const { schema } = bodies.get(operation.name)[headers['content-type']?.split(';')[0] ?? ''] ?? {};
    if (schema) {
      const known = [...fieldsOf(schema), ...(KNOWN_GAPS[operation.name] ?? [])];
      found.push(
        ...Object.keys(body)
          .filter((field) => !known.includes(field))
          .map((field) => `unknown field ${field}`),
      );
      if (!ajv.validate(schema, body)) found.push(ajv.errorsText(ajv.errors, { dataVar: 'body' }));
    } else if (body !== undefined || Object.keys(bodies.get(operation.name)).length > 0)
      found.push('wrong kind of body');
    return found.map((problem) => `${operation.name}: ${problem}`);
  });
  return [...new Set(problems)];
}

/** `folder` holds `kevel/management`. */
export async function checkKevel(folder: string): Promise<{ checked: number; problems: string[] }> {
  const requests = await recordRequests();
  return { checked: requests.length, problems: checkKevelRequests(folder, requests) };
}
