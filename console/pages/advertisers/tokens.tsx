import { useState } from 'react';
import type { ReactNode } from 'react';
import type { IssuedToken, TokenView } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import { SelectField, TextField } from '../../forms/field.tsx';
import { Status } from '../../parts/badge.tsx';
import { CopyButton } from '../../parts/buttons.tsx';
import { Dialog, FormButton } from '../../parts/dialog.tsx';
import { Empty, Notice } from '../../parts/states.tsx';
import { Listing } from '../../parts/table.tsx';
import { Time } from '../../parts/time.tsx';
import { useMay } from '../../session.ts';
import { usePages } from '../../use-query.ts';

const LIFETIMES: [string, string][] = [
  ['', 'Never'],
  ['1', 'In a day'],
  ['7', 'In 7 days'],
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In a year'],
];
const OVERLAPS: [string, string][] = [
  ['86400', 'In a day'],
  ['3600', 'In an hour'],
  ['604800', 'In 7 days'],
  ['0', 'At once'],
];

const inDays = (days?: string): string | undefined =>
  days && new Date(Date.now() + Number(days) * 86_400_000).toISOString();

function TokenActions({
  token,
  onIssued,
}: {
  token: TokenView;
  onIssued(this: void, issued: IssuedToken): void;
}): ReactNode {
  const which = { id: token.id, advertiserId: token.advertiserId };
  const rotate = ({ overlap, days }: Partial<Record<string, string>>): Promise<void> =>
    api('POST /advertisers/:advertiserId/tokens/:id/rotate', {
      ...which,
      overlapSeconds: Number(overlap),
      expiresAt: inDays(days),
    }).then(onIssued);
  return (
    <div className="row end">
      <FormButton
        label="Set expiry"
        look="button small"
        title={`When ${token.label} expires`}
        submit="Save"
        onSubmit={({ days }) =>
          api('PATCH /advertisers/:advertiserId/tokens/:id', { ...which, expiresAt: inDays(days) ?? null })
        }
      >
        <SelectField label="Expires" name="days" options={LIFETIMES} />
      </FormButton>
      <FormButton
        label="Rotate"
        look="button small"
        title={`Rotate ${token.label}`}
        submit="Rotate"
        onSubmit={rotate}
      >
        <SelectField
          label="The old token stops working"
          name="overlap"
          options={OVERLAPS}
          hint="Give the buyer time to switch."
        />
        <SelectField label="The new token expires" name="days" options={LIFETIMES} />
      </FormButton>
      <FormButton
        label="Revoke"
        look="button small danger"
        title={`Revoke ${token.label}`}
        submit="Revoke"
        danger
        onSubmit={() => api('POST /advertisers/:advertiserId/tokens/:id/revoke', which)}
      >
        <p>It stops working at once, and for good.</p>
      </FormButton>
    </div>
  );
}

export function Tokens({ advertiserId }: { advertiserId: string }): ReactNode {
  const [issued, setIssued] = useState<IssuedToken>();
  const mayChange = useMay('Admin');
  const issue = mayChange && (
    <FormButton
      label="Issue token"
      look="button primary small"
      title="Issue a token"
      submit="Issue"
      onSubmit={({ label, days }) =>
        api('POST /advertisers/:advertiserId/tokens', { advertiserId, label, expiresAt: inDays(days) }).then(
          setIssued,
        )
      }
    >
      <TextField
        label="Label"
        name="label"
        placeholder="API token"
        hint="Says which of the buyer's systems holds it."
      />
      <SelectField label="Expires" name="days" options={LIFETIMES} />
    </FormButton>
  );
  return (
    <>
      <Listing<TokenView>
        title="Tokens"
        label="Tokens"
        aside={issue}
        pages={usePages('GET /advertisers/:advertiserId/tokens', { advertiserId })}
        keyOf={({ id }) => id}
        empty={
          <Empty icon="key" title="No tokens yet">
            The buyer's agent needs one to call yours.
          </Empty>
        }
        columns={[
          { title: 'Label', cell: ({ label }) => <strong>{label}</strong> },
          { title: 'State', cell: ({ state }) => <Status status={state} /> },
          { title: 'Issued', cell: ({ createdAt }) => <Time at={createdAt} /> },
          {
            title: 'Ends',
            cell: ({ revokedAt, expiresAt }) => {
              const end = revokedAt ?? expiresAt;
              return end ? <Time at={end} /> : 'Never';
            },
          },
          {
            title: 'Actions',
            cell: (token) =>
              mayChange && token.state === 'active' && <TokenActions token={token} onIssued={setIssued} />,
          },
        ]}
      />
      {issued && (
        <Dialog title="Copy the token now" onClose={() => setIssued(undefined)}>
          <Notice tone="warn">
            It is shown only this once. Avails keeps nothing that it can be read back from.
          </Notice>
          <pre>{issued.token}</pre>
          <div className="row end">
            <CopyButton text={issued.token} />
            <button type="button" className="button primary" onClick={() => setIssued(undefined)}>
              Done
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
