import { useState } from 'react';
import type { ReactNode } from 'react';
import type { FormSchema } from '../../agent/admin/types.ts';
import { inWords } from '../format.ts';
import { useProblem } from './field.tsx';
import { ChoiceInput, TypedInput } from './schema-input.tsx';
import type { SchemaProps } from './schema-input.tsx';

export type Values = Record<string, unknown>;

function Group({ label, name, schema, children }: SchemaProps & { children: ReactNode }): ReactNode {
  const problem = useProblem(name, Boolean(schema.items?.enum));
  return (
    <fieldset className="wide">
      <legend>{label}</legend>
      <small className={problem ? 'error' : undefined}>{problem || schema.description}</small>
      {children}
    </fieldset>
  );
}

function ManyChoices(props: SchemaProps): ReactNode {
  const chosen = (props.value ?? []) as string[];
  function toggle(choice: string): void {
    const next = chosen.includes(choice) ? chosen.filter((other) => other !== choice) : [...chosen, choice];
    props.onChange(next.length > 0 ? next : undefined);
  }
  return (
    <Group {...props}>
      <div className="choices">
        {[...new Set([...(props.schema.items?.enum ?? []), ...chosen])].map((choice) => (
          <label key={choice} className="check">
            <input type="checkbox" checked={chosen.includes(choice)} onChange={() => toggle(choice)} />
            {props.schema.items?.titles?.[choice] ?? inWords(choice)}
          </label>
        ))}
      </div>
    </Group>
  );
}

function Repeated(props: SchemaProps): ReactNode {
  const { schema, label, name, onChange } = props;
  const items = (props.value ?? []) as Values[];
  // Inputs keep their own text, so removing an item must draw the rest afresh.
  const [removals, setRemovals] = useState(0);
  function remove(index: number): void {
    setRemovals(removals + 1);
    onChange(items.length > 1 ? items.toSpliced(index, 1) : undefined);
  }
  return (
    <Group {...props}>
      {items.map((item, index) => (
        <div key={`${removals}.${index}`} className="group" role="group" aria-label={`${label} ${index + 1}`}>
          <FoldedFields
            schema={schema.items ?? {}}
            name={`${name}.${index}`}
            value={item}
            onChange={(next) => onChange(items.with(index, next))}
          />
          <div className="row end">
            <button type="button" className="button small" onClick={() => remove(index)}>
              Remove
            </button>
          </div>
        </div>
      ))}
      <button type="button" className="button small" onClick={() => onChange([...items, {}])}>
        Add to {label.toLowerCase()}
      </button>
    </Group>
  );
}

function Nested(props: SchemaProps): ReactNode {
  const { schema, label, name, required, value, onChange } = props;
  return (
    <Group {...props}>
      {!required && (
        <label className="check">
          <input
            type="checkbox"
            checked={value !== undefined}
            onChange={({ target }) => onChange(target.checked ? {} : undefined)}
          />
          Set {label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase())}
        </label>
      )}
      {(required || value !== undefined) && Object.keys(schema.properties ?? {}).length > 0 && (
        <div className="group">
          <FoldedFields schema={schema} name={name} value={(value ?? {}) as Values} onChange={onChange} />
        </div>
      )}
    </Group>
  );
}

function inputFor({ type, enum: choices, properties, items }: FormSchema): (props: SchemaProps) => ReactNode {
  if (choices || type === 'boolean') return ChoiceInput;
  if (items?.enum) return ManyChoices;
  if (items?.properties) return Repeated;
  return properties ? Nested : TypedInput;
}

interface FieldsProps {
  schema: FormSchema;
  name?: string;
  /** Which fields to draw, in order. Default: all. */
  only?: string[];
  value: Values;
  onChange(this: void, value: Values): void;
}

/** A form for any object that a JSON Schema describes. */
export function SchemaFields({
  schema: { properties = {}, required = [] },
  name,
  only,
  value,
  onChange,
}: FieldsProps): ReactNode {
  return (
    <div className="fields">
      {(only ?? Object.keys(properties)).map((field) => {
        const schema = properties[field] ?? {};
        const Input = inputFor(schema);
        return (
          <Input
            key={field}
            schema={schema}
            label={inWords(field).replace(/\bsecret ref$/i, 'Secret')}
            name={name ? `${name}.${field}` : field}
            required={required.includes(field)}
            value={value[field]}
            onChange={(next) => onChange({ ...value, [field]: next })}
          />
        );
      })}
    </div>
  );
}

const FIELDS_ON_SHOW = 5;

/** Schemas name their main fields first. In a long one, the rest are folded away unless they are needed or set. */
export function FoldedFields(props: Omit<FieldsProps, 'only'>): ReactNode {
  const { properties = {}, required = [] } = props.schema;
  const [given] = useState(props.value);
  const fields = Object.keys(properties);
  const folded = fields
    .slice(FIELDS_ON_SHOW)
    .filter((field) => !required.includes(field) && given[field] === undefined);
  if (folded.length < 2) return <SchemaFields {...props} />;
  return (
    <>
      <SchemaFields {...props} only={fields.filter((field) => !folded.includes(field))} />
      <details>
        <summary>More settings</summary>
        <SchemaFields {...props} only={folded} />
      </details>
    </>
  );
}
