import type { ReactNode } from 'react';
import type { Disagreement } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import { Field, TextField } from '../../forms/field.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { toast } from '../../parts/toasts.tsx';

type Remedy = Disagreement['actions'][number];

const WORDS = {
  adopt: { verb: 'Adopt', done: 'Adopted.', effect: 'The books will hold this as the ad server does.' },
  stop: { verb: 'Stop', done: 'Stopped.', effect: 'It stops serving for good. This cannot be undone.' },
};

function send(
  action: Remedy,
  id: string,
  values: Partial<Record<string, string>> = {},
): Promise<{ applied: boolean }> {
  const { ours, ...rest } = values;
  const facts = Object.fromEntries(
    Object.entries(rest).map(([name, value = '']) => [name.replace('facts.', ''), value]),
  );
  return action === 'adopt'
    ? api('POST /reconcile/:id/adopt', { id, ours, facts })
    : api('POST /reconcile/:id/stop', { id, ours });
}

interface ActionProps {
  action: Remedy;
  onDone(this: void): void;
}

export function SettleOne({ finding, action, onDone }: ActionProps & { finding: Disagreement }): ReactNode {
  const { verb, done, effect } = WORDS[action];
  const pauses = action === 'stop' && finding.kind === 'changed';
  async function submit(values: Partial<Record<string, string>>): Promise<void> {
    const { applied } = await send(action, finding.id, values);
    toast(applied ? done : 'Requested. It is not done yet.');
    onDone();
  }
  return (
    <FormButton
      label={verb}
      look="button small"
      title={`${verb} this`}
      submit={verb}
      danger={action === 'stop'}
      onSubmit={submit}
    >
      <p className="finding">{finding.summary}</p>
      <p>{pauses ? 'The change is adopted, and the buy is paused until staff resume it.' : effect}</p>
      {action === 'adopt' &&
        finding.needs.map(({ name, label, optional }) => (
          <TextField key={name} name={`facts.${name}`} label={label} required={!optional} />
        ))}
      {finding.unproven && (
        <Field
          label="It is this tenant's"
          name="ours"
          hint="Nothing proves it. Another tenant on the same account may have booked it."
        >
          {(control) => <input {...control} type="checkbox" value="true" required />}
        </Field>
      )}
    </FormButton>
  );
}

/** Leaves out what a person must vouch for or complete. Changed terms go first: adopting a line adopts them too. */
export function SettleAll({
  findings,
  action,
  onDone,
}: ActionProps & { findings: Disagreement[] }): ReactNode {
  const ready = findings.filter(
    (one) => one.actions.includes(action) && !one.unproven && (action === 'stop' || !one.needs.length),
  );
  const { changed = [], other = [] } = Object.groupBy(ready, ({ kind }) =>
    kind === 'changed' ? kind : 'other',
  );
  if (ready.length < 2) return null;
  const label = `${WORDS[action].verb} all`;
  async function submit(): Promise<void> {
    const failures: string[] = [];
    for (const { id } of [...changed, ...other])
      await send(action, id).catch((error: Error) => failures.push(error.message));
    toast(
      failures.length > 0
        ? `${failures.length} of ${ready.length} failed. ${failures[0]}`
        : WORDS[action].done,
    );
    onDone();
  }
  return (
    <FormButton label={label} title={label} submit={label} danger={action === 'stop'} onSubmit={submit}>
      <p>
        This applies to the {ready.length} of {findings.length} findings that need nothing more from you.{' '}
        {action === 'stop' &&
          'Orders, lines and creatives stop for good, and buys that only differ are paused.'}
      </p>
    </FormButton>
  );
}
