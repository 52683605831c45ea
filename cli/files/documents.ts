import { isAlias, isNode, isScalar, isSeq, LineCounter, parseAllDocuments } from 'yaml';
import type { Document, Node } from 'yaml';
import { messageOf } from '../../agent/model/errors.ts';
import { isObject } from '../../agent/model/json.ts';
import type { Finding, Place } from './finding.ts';
import { KUBERNETES_YAML } from './kubernetes-yaml.ts';
import { ambiguousMerge, findPair, syntaxFault } from './syntax.ts';

/** One Kubernetes object of a file. */
export interface SourceObject {
  value: unknown;
  /** Where a field is, or else its nearest parent. `written` is a scalar as it was typed. */
  locate(path: PropertyKey[]): Place & { written?: string };
}

/** The API server treats `field:` with nothing after it as left out. Its name stays, in case it is misspelt. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  const fields = Object.entries(value).map(([name, child]) => [name, withoutNulls(child ?? undefined)]);
  return Object.fromEntries(fields);
}

function findField(document: Document, path: PropertyKey[]): { offset: number; written?: string } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isSeq(node) ? undefined : findPair(document, node, String(step));
    const marker: unknown = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(marker)) return { offset };
    offset = (marker as Node).range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return { offset, written: isScalar(node) ? node.source : undefined };
}

/** Skips empty documents, and takes the items out of a List. */
export function parseObjects(file: string, text: string): { objects: SourceObject[]; findings: Finding[] } {
  const lineCounter = new LineCounter();
  // Joining files that each begin with a byte-order mark leaves marks at the starts of lines.
  const source = text.replace(/\r\n?/g, '\n').replace(/^\ufeff/gm, '');
  const placeOf = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const objects: SourceObject[] = [];
  const findings: Finding[] = [];
  const collect = (document: Document, value: unknown, prefix: PropertyKey[]): void => {
    if (isObject(value) && String(value.kind).endsWith('List') && Array.isArray(value.items)) {
      for (const [index, item] of value.items.entries()) collect(document, item, [...prefix, 'items', index]);
    } else if (value !== null) {
      const locate: SourceObject['locate'] = (path) => {
        const { offset, written } = findField(document, [...prefix, ...path]);
        return { ...placeOf(offset), written };
      };
      objects.push({ value, locate });
    }
  };
  for (const document of parseAllDocuments(source, { ...KUBERNETES_YAML, lineCounter })) {
    try {
      const fault = syntaxFault(document, source) ?? ambiguousMerge(document);
      if (fault) findings.push({ ...placeOf(fault.offset), message: fault.message });
      else collect(document, withoutNulls(document.toJS({ maxAliasCount: 10_000 })), []);
    } catch (failure) {
      findings.push({ ...placeOf(document.range[0]), message: messageOf(failure) });
    }
  }
  return { objects, findings };
}
