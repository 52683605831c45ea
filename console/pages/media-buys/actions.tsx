import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { ReasonField } from '../../forms/field.tsx';
import { ActionButton } from '../../parts/buttons.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useMay } from '../../session.ts';
import type { Buy } from './media-buy.tsx';

/** A change is only called done once the ad server has it. */
const say =
  (done: string) =>
  ({ applied }: { applied: boolean }) =>
    toast(applied ? done : 'Requested. The ad server does not have it yet.');

export function BuyActions({ id, status, paused, packages }: Buy): ReactNode {
  if (!useMay('Admin') || ['completed', 'canceled', 'rejected'].includes(status)) return null;
  const held = paused || packages.some(({ heldBySeller }) => heldBySeller);
  return (
    <>
      {!paused && (
        <ActionButton act={() => api('POST /media-buys/:id/pause', { id }).then(say('Paused.'))}>
          Pause
        </ActionButton>
      )}
      {held && (
        <ActionButton act={() => api('POST /media-buys/:id/resume', { id }).then(say('Resumed.'))}>
          Resume
        </ActionButton>
      )}
      <FormButton
        label="Cancel buy"
        look="button danger"
        title="Cancel this media buy"
        submit="Cancel buy"
        danger
        onSubmit={({ reason }) => api('POST /media-buys/:id/cancel', { id, reason }).then(say('Canceled.'))}
      >
        <p>It stops serving for good. This cannot be undone.</p>
        <ReasonField />
      </FormButton>
    </>
  );
}
