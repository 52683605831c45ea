import { use, useId } from 'react';
import type { ComponentProps, ReactNode } from 'react';
import { ProblemsContext } from './form.tsx';

export interface ControlProps {
  id: string;
  name: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

interface FieldProps {
  label: string;
  /** Its path in the request, with dots. */
  name: string;
  hint?: string;
  wide?: boolean;
}

/** The problems of one place in the request and, with `deep`, of all that is under it. */
export function useProblem(name: string, deep: boolean): string {
  const own = use(ProblemsContext).filter(({ path }) => {
    const place = path.join('.');
    return place === name || (deep && place.startsWith(`${name}.`));
  });
  return own.map(({ message }) => message).join('; ');
}

export function Field({
  label,
  name,
  hint,
  wide,
  children,
}: FieldProps & { children(this: void, control: ControlProps): ReactNode }): ReactNode {
  const [id, problem] = [useId(), useProblem(name, true)];
  return (
    <div className={wide ? 'field wide' : 'field'}>
      <label htmlFor={id}>{label}</label>
      {children({ id, name, 'aria-invalid': problem !== '', 'aria-describedby': `${id}-about` })}
      <small id={`${id}-about`} className={problem ? 'error' : undefined}>
        {problem || hint}
      </small>
    </div>
  );
}

export function TextField({ label, name, hint, ...input }: FieldProps & ComponentProps<'input'>): ReactNode {
  return (
    <Field label={label} name={name} hint={hint}>
      {(control) => <input autoComplete="off" {...input} {...control} />}
    </Field>
  );
}

export function SelectField({
  options,
  defaultValue,
  ...field
}: FieldProps & { options: [string, string][]; defaultValue?: string }): ReactNode {
  return (
    <Field {...field}>
      {(control) => (
        <select {...control} defaultValue={defaultValue}>
          {options.map(([value, title]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export const ReasonField = ({ hint = 'The buyer is told this.' }: { hint?: string }): ReactNode => (
  <Field label="Reason" name="reason" hint={hint}>
    {(control) => <textarea {...control} required maxLength={500} rows={3} />}
  </Field>
);
