import { isAlias, isMap, isScalar, isSeq, visit } from 'yaml';
import type { Document, Pair, Scalar } from 'yaml';

export interface SyntaxFault {
  offset: number;
  message: string;
}

/** What copying from a web page or a chat leaves behind. YAML takes it for text, and then fails elsewhere. */
const PASTING_FAULTS: [RegExp, string][] = [
  [
    /^(?: *(?:- +)?(?:\w+:)?|[ -]+)[\u00a0\u202f\u3000]/m,
    'This line has a no-break space where YAML needs a plain one.',
  ],
  [/^```/m, 'This is a Markdown code fence. Remove the line.'],
  [/^[^#\n'"]*\{\{/m, 'This line is part of a template. Render the file first.'],
];

const nameOf = ({ key }: Pair): string | undefined => (isScalar(key) ? key.source : undefined);

/** A field of a mapping: its own, or one that `<<` merges in. */
export function findPair(document: Document, holder: unknown, name: string): Pair | undefined {
  const node = isAlias(holder) ? holder.resolve(document) : holder;
  if (isSeq(node)) return node.items.map((item) => findPair(document, item, name)).find(Boolean);
  if (!isMap(node)) return undefined;
  const named = (wanted: string): Pair | undefined => node.items.find((pair) => nameOf(pair) === wanted);
  return named(name) ?? findPair(document, named('<<')?.value, name);
}

/** YAML lets a mapping's own field win over a merged one. kubectl lets whichever comes last win. */
export function ambiguousMerge(document: Document): SyntaxFault | undefined {
  let fault: SyntaxFault | undefined;
  visit(document, {
    Map(_, { items }) {
      const at = items.findIndex((pair) => nameOf(pair) === '<<');
      const earlier = items.slice(0, Math.max(at, 0));
      const lost = earlier.find((pair) => findPair(document, items[at]?.value, nameOf(pair) ?? ''));
      if (!lost) return;
      const message = `kubectl would replace this ${nameOf(lost)} with the one that "<<" merges in after it. Put "<<" first.`;
      fault ??= { offset: (lost.key as Scalar).range?.[0] ?? 0, message };
    },
  });
  return fault;
}

/** Only the first, since the rest usually follow from it. */
export function syntaxFault(document: Document, source: string): SyntaxFault | undefined {
  const [error] = document.errors;
  if (!error) return undefined;
  for (const [pattern, message] of PASTING_FAULTS) {
    const offset = source.search(pattern);
    if (offset >= 0) return { offset, message };
  }
  const twice = 'This field is given twice. Is a "---" missing between two documents?';
  return { offset: error.pos[0], message: error.code === 'DUPLICATE_KEY' ? twice : error.message };
}
