import type { z } from 'zod';
import { fieldName } from '../../agent/model/json.ts';
import type { SourceObject } from './documents.ts';
import type { Finding } from './finding.ts';
import { didYouMean, fieldsAt } from './suggest.ts';

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
};

export function findingAt(source: SourceObject, path: PropertyKey[], message: string): Finding {
  const { written: _, ...place } = source.locate(path);
  return { ...place, field: fieldName(path), message };
}

function explainType(expected: string, input: unknown, written: string | undefined): string {
  if (expected === 'string' && (typeof input === 'boolean' || typeof input === 'number'))
    return `YAML reads ${written ?? input} as the ${typeof input} ${input}, and this must be text: put it in quotes, as "${written ?? input}"`;
  const wanted = `must be ${TYPE_NAMES[expected] ?? expected}`;
  if (typeof input === 'string' && ['number', 'int'].includes(expected))
    return `${wanted}, not the text "${input}": write it without quotes, units or thousands separators, and with "." for decimals`;
  if (input === null) return `${wanted}, and is empty`;
  return `${wanted}, not ${typeof input === 'number' ? input : TYPE_NAMES[Array.isArray(input) ? 'array' : typeof input]}`;
}

function explainSize(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall): string {
  const isBig = issue.code === 'too_big';
  const bound = isBig ? issue.maximum : issue.minimum;
  const unit = { string: ' characters', array: ' entries' }[issue.origin as string];
  if (unit && !isBig && bound === 1) return 'must not be empty';
  if (issue.inclusive === false) return `must be ${isBig ? 'under' : 'over'} ${bound}`;
  const side = issue.exact ? 'exactly' : isBig ? 'at most' : 'at least';
  return `must ${unit ? 'have' : 'be'} ${side} ${bound}${unit ?? ''}`;
}

function explainIssue(issue: z.core.$ZodIssue, written: string | undefined): string {
  if (issue.input === undefined && ['invalid_type', 'invalid_value'].includes(issue.code))
    return 'is required';
  switch (issue.code) {
    case 'invalid_type':
      return explainType(issue.expected, issue.input, written);
    case 'invalid_value': {
      const [given, values] = [written ?? JSON.stringify(issue.input), issue.values.map(String)];
      return `must be ${values.length > 1 ? 'one of ' : ''}${values.join(', ')}, not "${given}"${didYouMean(given, values)}`;
    }
    case 'too_big':
    case 'too_small':
      return explainSize(issue);
    case 'invalid_union':
      return `cannot be ${written ?? 'this'}; if it is meant as text, put it in quotes`;
    case 'invalid_format':
      return `${issue.message}, not ${JSON.stringify(issue.input)}`;
    default:
      return issue.message;
  }
}

/** Parses a value, and says in plain words where and how it is wrong. `prefix` is its path in the object. */
export function parseExplaining<T>(
  schema: z.ZodType<T>,
  value: unknown,
  source: SourceObject,
  prefix: PropertyKey[] = [],
): { parsed?: T; findings: Finding[] } {
  const { data, error } = schema.safeParse(value, { reportInput: true });
  const findings = (error?.issues ?? []).flatMap((issue) => {
    const path = [...prefix, ...issue.path];
    if (issue.code !== 'unrecognized_keys')
      return [findingAt(source, path, explainIssue(issue, source.locate(path).written))];
    return issue.keys.map((key) => {
      // In { fixedPrice: 12,50 } the comma ends the price and starts a field named 50.
      const hint = /^\d+$/.test(key)
        ? '; a comma ends a value here, so write numbers as 1234.50'
        : didYouMean(key, fieldsAt(schema, issue.path));
      return findingAt(source, [...path, key], `unknown field${hint}`);
    });
  });
  return { parsed: data, findings };
}
