import type { DocumentOptions, ParseOptions, ScalarTag, SchemaOptions, Tags } from 'yaml';

const digitsOf = (source: string): string => source.replaceAll('_', '');

function parseInteger(source: string): number {
  const magnitude = Number(
    digitsOf(source)
      .replace(/^[-+]/, '')
      .replace(/^0(?=[0-7]+$)/, '0o'),
  );
  return source.startsWith('-') ? -magnitude : magnitude;
}

const NUMBERS: ScalarTag[] = [
  {
    tag: 'tag:yaml.org,2002:int',
    default: true,
    test: /^[-+]?(0[xX]_*[\da-fA-F][\da-fA-F_]*|0[oO]_*[0-7][0-7_]*|0[bB]_*[01][01_]*|\d[\d_]*)$/,
    resolve: parseInteger,
  },
  {
    tag: 'tag:yaml.org,2002:float',
    default: true,
    test: /^[-+]?(\.\d[\d_]*|\d[\d_]*(\.[\d_]*)?)([eE][-+]?\d+)?$/,
    resolve: (source) => Number(digitsOf(source)),
  },
];

const isReplaced = (tag: Tags[number]): boolean =>
  typeof tag === 'object' && /:(int|float|timestamp)$/.test(tag.tag);

/**
 * YAML as kubectl reads it, so that a file means here what it means to the cluster. That is version 1.1, where
 * NO is false and 010 is 8, but with Go's numbers (1:30 is text) and with dates left as text.
 */
export const KUBERNETES_YAML: ParseOptions & DocumentOptions & SchemaOptions = {
  version: '1.1',
  merge: true,
  customTags: (tags) => [...tags.filter((tag) => !isReplaced(tag)), ...NUMBERS],
  prettyErrors: false,
  logLevel: 'error',
};
