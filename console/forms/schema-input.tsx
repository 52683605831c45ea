import { useState } from 'react';
import type { ChangeEvent, ReactNode } from 'react';
import type { FormSchema } from '../../agent/admin/types.ts';
import { inWords } from '../format.ts';
import { Field } from './field.tsx';

export interface SchemaProps {
  schema: FormSchema;
  label: string;
  /** Its path in the request, with dots. */
  name: string;
  required?: boolean;
  value: unknown;
  onChange(this: void, value: unknown): void;
}

interface Notation {
  write(value: unknown): string;
  read(text: string): unknown;
  hint?: string;
}

const LONG_TEXT = 3000;

const isNumeric = ({ type }: FormSchema): boolean => type === 'number' || type === 'integer';
const isScalar = (schema: FormSchema): boolean => schema.type === 'string' || isNumeric(schema);

/** What is not a number is sent as it is, for the server to name. */
const scalarOf = (schema: FormSchema, text: string): unknown =>
  isNumeric(schema) && Number.isFinite(Number(text)) ? Number(text) : text;

const AS_JSON: Notation = {
  write: (value) => JSON.stringify(value, null, 2),
  read: JSON.parse,
  hint: 'As JSON.',
};

function notationOf(schema: FormSchema): Notation {
  if (isScalar(schema)) return { write: String, read: (text) => scalarOf(schema, text) };
  const { items } = schema;
  if (!items || !isScalar(items)) return AS_JSON;
  const partsOf = (text: string): string[] =>
    text.split(/(?<!\\),/).map((part) => part.trim().replaceAll('\\,', ','));
  return {
    write: (value) => (value as string[]).map((item) => String(item).replaceAll(',', '\\,')).join(', '),
    read: (text) =>
      partsOf(text)
        .filter(Boolean)
        .map((part) => scalarOf(items, part)),
    hint: 'Separate with commas.',
  };
}

/** One box, for a string, a number, a list of them, or anything else as JSON. It keeps the text as it was typed. */
export function TypedInput({ schema, label, name, required, value, onChange }: SchemaProps): ReactNode {
  const notation = notationOf(schema);
  const [text, setText] = useState(value === undefined ? '' : notation.write(value));
  function change({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>): void {
    setText(target.value);
    try {
      onChange(target.value.trim() === '' ? undefined : notation.read(target.value));
      target.setCustomValidity('');
    } catch {
      target.setCustomValidity('This is not valid JSON.');
    }
  }
  const long = notation === AS_JSON || (schema.maxLength ?? 0) > LONG_TEXT;
  const placeholder = schema.default === undefined ? undefined : notation.write(schema.default);
  const shared = { value: text, onChange: change, required, placeholder };
  return (
    <Field
      label={label}
      name={name}
      hint={[schema.description, notation.hint].filter(Boolean).join(' ')}
      wide={long}
    >
      {(control) =>
        long ? (
          <textarea {...control} {...shared} rows={3} />
        ) : (
          <input
            {...control}
            {...shared}
            autoComplete="off"
            inputMode={isNumeric(schema) ? 'decimal' : undefined}
          />
        )
      }
    </Field>
  );
}

/** One of a list, or yes or no. Left alone, the field is left out and its default applies. */
export function ChoiceInput({ schema, label, name, required, value, onChange }: SchemaProps): ReactNode {
  const choices: unknown[] = schema.enum ?? [true, false];
  const titleOf = (choice: unknown): string =>
    typeof choice === 'string' ? (schema.titles?.[choice] ?? inWords(choice)) : choice ? 'Yes' : 'No';
  const unset =
    schema.default === undefined ? (required ? 'Choose…' : 'Not set') : `Default: ${titleOf(schema.default)}`;
  return (
    <Field label={label} name={name} hint={schema.description}>
      {(control) => (
        <select
          {...control}
          required={required}
          value={choices.includes(value) ? String(value) : ''}
          onChange={({ target }) => onChange(choices[target.selectedIndex - 1])}
        >
          <option value="">{unset}</option>
          {choices.map((choice) => (
            <option key={String(choice)} value={String(choice)}>
              {titleOf(choice)}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
