import { useId, useLayoutEffect, useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { Form } from '../forms/form.tsx';
import type { FormProps } from '../forms/form.tsx';
import { Icon } from './icon.tsx';

interface DialogProps {
  title: string;
  broad?: boolean;
  onClose(this: void): void;
  children: ReactNode;
}

/** The browser's own modal dialog, which holds the focus, closes on Escape and gives the focus back. */
export function Dialog({ title, broad, onClose, children }: DialogProps): ReactNode {
  const [dialog, titleId] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    element?.querySelector<HTMLElement>('input:enabled, textarea, select')?.focus();
    return () => element?.close();
  }, []);
  // React hands a nested dialog's events to this one too. `close` comes too late for a quick key after Escape.
  const closed = ({ target }: { target: unknown }): unknown => target === dialog.current && onClose();
  return (
    <dialog
      ref={dialog}
      className={broad ? 'broad' : undefined}
      aria-labelledby={titleId}
      onCancel={closed}
      onClose={closed}
    >
      <header>
        <h2 id={titleId}>{title}</h2>
        <button type="button" className="button quiet" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <div className="padded">{children}</div>
    </dialog>
  );
}

interface OpenerProps {
  label: ReactNode;
  /** The button's classes. */
  look?: string;
  title: string;
  broad?: boolean;
}

export function DialogButton({
  label,
  look = 'button',
  children,
  ...dialog
}: OpenerProps & { children(this: void, close: () => void): ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button type="button" className={look} onClick={() => setOpen(true)}>
        {label}
      </button>
      {open && (
        <Dialog {...dialog} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}

/** A button that asks before it acts. The dialog stays open, with the reason, when the action is refused. */
export function FormButton({
  label,
  look,
  title,
  broad,
  onSubmit,
  ...form
}: OpenerProps & FormProps): ReactNode {
  return (
    <DialogButton label={label} look={look} title={title} broad={broad}>
      {(close) => <Form {...form} onSubmit={(values) => onSubmit(values).then(close)} onCancel={close} />}
    </DialogButton>
  );
}
