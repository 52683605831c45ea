import { useState } from 'react';
import type { ComponentProps, ReactNode } from 'react';
import { useAction } from '../use-action.ts';
import { toast } from './toasts.tsx';

interface ActionButtonProps extends ComponentProps<'button'> {
  act(this: void): Promise<unknown>;
  /** Said when it has worked. */
  success?: string;
}

/** For an action that needs no questions. */
export function ActionButton({ act, success, className = '', ...props }: ActionButtonProps): ReactNode {
  const { busy, run } = useAction();
  const report = (): Promise<unknown> =>
    act().then(
      () => success && toast(success),
      (error: Error) => toast(error.message),
    );
  // Not `disabled`, which would drop the keyboard's focus.
  return (
    <button
      type="button"
      {...props}
      className={`button ${className}`}
      aria-disabled={busy}
      onClick={() => run(report)}
    />
  );
}

export function CopyButton({ text }: { text: string }): ReactNode {
  const [label, setLabel] = useState('Copy');
  const copy = async (): Promise<void> => navigator.clipboard.writeText(text);
  const report = (): Promise<void> =>
    copy().then(
      () => setLabel('Copied'),
      () => setLabel('Select the text to copy it'),
    );
  return (
    <button type="button" className="button" aria-live="polite" onClick={report}>
      {label}
    </button>
  );
}
