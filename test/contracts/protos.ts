import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import protobuf from 'protobufjs';

const PACKAGE = 'google/ads/admanager/v1';

export interface HttpRule {
  /** Matches `METHOD /path`. */
  pattern: RegExp;
  request: protobuf.Type;
  /** The field that the body fills, or `*` for the whole request. */
  body?: string;
  response: protobuf.Type;
}

const camelCase = (name: string) => name.replaceAll(/_(.)/g, (_, letter: string) => letter.toUpperCase());

function rulesOf(method: protobuf.Method): HttpRule[] {
  const {
    body,
    additional_bindings: _,
    ...verbs
  } = method.parsedOptions?.find((option: any) => option['(google.api.http)'])?.['(google.api.http)'] ?? {};
  return Object.entries<string>(verbs).map(([verb, template]) => ({
    pattern: new RegExp(
      `^${verb.toUpperCase()} ${template.replace(/\{[\w.]+=(.*)\}/, '$1').replaceAll('*', '[^/:]+')}$`,
    ),
    request: method.resolvedRequestType!,
    response: method.resolvedResponseType!,
    body: body && camelCase(body),
  }));
}

export function loadProtos(folder: string) {
  const root = new protobuf.Root();
  const library = join(import.meta.dirname, '../../node_modules/protobufjs');
  root.resolvePath = (_, file) => join(file.startsWith('google/protobuf/') ? library : folder, file);
  const files = readdirSync(join(folder, PACKAGE)).filter((file) => file.endsWith('.proto'));
  root
    .loadSync(
      files.map((file) => `${PACKAGE}/${file}`),
      { alternateCommentMode: true },
    )
    .resolveAll();
  const members = (root.lookup(PACKAGE.replaceAll('/', '.')) as protobuf.Namespace).nestedArray;
  const rules = members.flatMap((member) =>
    member instanceof protobuf.Service ? member.methodsArray.flatMap(rulesOf) : [],
  );
  return { rules, message: (name: string) => root.lookupType(`${PACKAGE.replaceAll('/', '.')}.${name}`) };
}

export type Protos = ReturnType<typeof loadProtos>;
