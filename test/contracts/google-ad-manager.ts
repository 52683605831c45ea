import { join } from 'node:path';
import type protobuf from 'protobufjs';
import type { FakeRequest } from '../ad-servers/fake-server.ts';
import { recordRequests } from './google-ad-manager-session.ts';
import { maskProblems, messageProblems } from './proto-json.ts';
import { loadProtos } from './protos.ts';
import type { HttpRule, Protos } from './protos.ts';

/** Methods that Google published after the copied protos. A request that matches none of these and no proto fails. */
const NEWER: [RegExp, string][] = [
  [/\/lineItems\/[^/]+\/creatives/, 'creative associations'],
  [/\/creatives$/, 'creatives'],
  [/\/lineItems:batch(Pause|Resume|Activate|Release|Archive|Unarchive)$/, 'line item actions'],
  [/\/operations\/reports\/runs\/\d+$/, 'polls of a report run, which have no body'],
];

interface Verdict {
  problems?: string[];
  /** What the protos could not check, of all or part of the request. */
  unchecked?: string;
}

function queryProblems(
  { request, response }: HttpRule,
  { fields, updateMask: _, ...query }: FakeRequest['query'],
) {
  const unknown = Object.keys(query).filter((name) => !request.fields[name]);
  const filterable = request.fields.filter?.comment?.split('Filterable fields')[1];
  const filtered = [
    ...(query.filter ?? '').replaceAll(/"(?:[^"\\]|\\.)*"/g, '').matchAll(/(\w+) =|IN\((\w+)/g),
  ];
  return [
    ...unknown.map((name) => `${name} is not a parameter`),
    ...filtered
      .map(([, plain, among]) => plain ?? among)
      .filter((field) => filterable && !new RegExp(`\\b${field}\\b`).test(filterable))
      .map((field) => `${field} cannot be filtered on`),
    ...(fields ? maskProblems(response, fields) : []),
  ];
}

function resourceProblems(type: protobuf.Type, { method, body, query }: FakeRequest): string[] {
  if (method !== 'PATCH') return messageProblems(type, body, type.name, 'create');
  return [...messageProblems(type, body, type.name, 'update'), ...maskProblems(type, query.updateMask)];
}

function judgeByRule(rule: HttpRule, request: FakeRequest): Verdict {
  const problems = queryProblems(rule, request.query);
  if (!rule.body) return { problems: request.body ? [...problems, 'it takes no body'] : problems };
  if (rule.body !== '*')
    return {
      problems: [
        ...problems,
        ...resourceProblems(rule.request.fields[rule.body]!.resolvedType as protobuf.Type, request),
      ],
    };
  const { allowOverbook, ...body } = request.body;
  const inPath = {
    [rule.request.fields.parent ? 'parent' : 'name']: request.path.slice(4).replace(/(\/[a-zA-Z]+)?:.*/, ''),
  };
  const whole = messageProblems(rule.request, { ...inPath, ...body }, rule.request.name, 'create');
  return {
    problems: [...problems, ...whole],
    unchecked: allowOverbook && 'the allowOverbook field of order actions',
  };
}

function judge({ rules, message }: Protos, request: FakeRequest): Verdict {
  const { method, path, body } = request;
  const rule = rules.find(({ pattern }) => pattern.test(`${method} ${path}`));
  if (rule) return judgeByRule(rule, request);
  const lineItem = message('LineItem');
  if (path.endsWith('/lineItems:batchCreate') || (method === 'PATCH' && /\/lineItems\/\d+$/.test(path)))
    return {
      problems: (body.requests?.map((each: any) => each.lineItem) ?? [body]).flatMap((item: object) =>
        resourceProblems(lineItem, { ...request, body: item }),
      ),
      unchecked: 'the paths and envelopes of line item writes (the LineItem within is checked)',
    };
  if (path.endsWith(':runTrafficData'))
    return {
      problems: messageProblems(message('Targeting'), body.targeting, 'Targeting', 'create'),
      unchecked: 'the path and dates of forecasts (the Targeting within is checked)',
    };
  const [, unchecked] = NEWER.find(([pattern]) => pattern.test(path)) ?? [];
  return unchecked ? { unchecked } : { problems: ['no such method'] };
}

/** A check that passes everything proves nothing, so each of these must be caught. */
function spoiled(requests: FakeRequest[]): [string, FakeRequest][] {
  const sample = requests.find(({ path }) => path.endsWith('/lineItems:batchCreate'))!;
  const list = requests.find(({ path }) => path.endsWith('/orders'))!;
  const withItem = (changes: object) => {
    const lineItem = JSON.parse(JSON.stringify({ ...sample.body.requests[0].lineItem, ...changes }));
    return { ...sample, body: { requests: [{ lineItem }] } };
  };
  return [
    ['a SOAP field name', withItem({ primaryGoal: {} })],
    ['a SOAP enum value', withItem({ creativeRotationType: 'EVEN' })],
    ['an output-only field', withItem({ endTime: '2030-01-01T00:00:00Z' })],
    ['a missing required field', withItem({ rate: undefined })],
    ['an id in place of a name', withItem({ order: '5' })],
    ['a filter on the wrong field', { ...list, query: { filter: 'notes = "x"' } }],
    ['an unknown method', { ...list, path: `${list.path}:cancel` }],
  ];
}

/** `folder` holds `gam/rest`. */
export async function checkGoogleAdManager(folder: string) {
  const protos = loadProtos(join(folder, 'gam/rest'));
  const requests = await recordRequests();
  const verdicts = requests.map((request) => ({ ...judge(protos, request), request }));
  const problems = verdicts
    .filter(({ problems }) => problems?.length)
    .map(({ request, problems }) => `${request.method} ${request.path}: ${problems!.join('; ')}`);
  for (const [what, request] of spoiled(requests))
    if (!judge(protos, request).problems?.length) problems.push(`The check itself lets ${what} through.`);
  const unchecked = Map.groupBy(
    verdicts.flatMap(({ unchecked }) => unchecked ?? []),
    (what) => what,
  );
  return {
    checked: verdicts.filter(({ problems }) => problems).length,
    problems,
    unchecked: [...unchecked].map(([what, { length }]) => `${what}: ${length} requests`),
  };
}
