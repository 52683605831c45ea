import { createContext, useEffect, useRef } from 'react';
import type { ReactNode, SubmitEvent } from 'react';
import type { FieldProblem } from '../../agent/admin/types.ts';
import { Notice } from '../parts/states.tsx';
import { useAction } from '../use-action.ts';

/** What the server found wrong, for each field to show its own. */
export const ProblemsContext = createContext<FieldProblem[]>([]);

export interface FormProps {
  submit: string;
  danger?: boolean;
  /** Gets the named fields that are not empty. */
  onSubmit(this: void, values: Partial<Record<string, string>>): Promise<unknown>;
  onCancel?(this: void): void;
  children?: ReactNode;
}

export function Form({ submit, danger, onSubmit, onCancel, children }: FormProps): ReactNode {
  const { busy, error, run } = useAction();
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(), [error]);

  function send(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const filled = [...new FormData(event.currentTarget)].filter(([, value]) => value !== '');
    return run(() => onSubmit(Object.fromEntries(filled) as Record<string, string>));
  }

  return (
    <form ref={form} className="form" onSubmit={send}>
      <ProblemsContext value={error?.problems ?? []}>{children}</ProblemsContext>
      {error && <Notice tone="bad">{error.message}</Notice>}
      <div className="row end">
        {onCancel && (
          <button type="button" className="button" onClick={onCancel}>
            Back
          </button>
        )}
        <button className={`button ${danger ? 'danger' : 'primary'}`} aria-disabled={busy}>
          {submit}
        </button>
      </div>
    </form>
  );
}
