import type { ReactNode } from 'react';
import type { Role, User } from '../../agent/admin/types.ts';
import { api } from '../api.ts';
import { SelectField, TextField } from '../forms/field.tsx';
import { Source, Status } from '../parts/badge.tsx';
import { ActionButton } from '../parts/buttons.tsx';
import { FormButton } from '../parts/dialog.tsx';
import { Page } from '../parts/page.tsx';
import { Empty, Notice } from '../parts/states.tsx';
import { Listing } from '../parts/table.tsx';
import { useMay, useSession } from '../session.ts';
import { usePages } from '../use-query.ts';

const ROLES: [Role, string][] = [
  ['Viewer', 'Viewer: reads everything'],
  ['Approver', 'Approver: also decides approvals'],
  ['Admin', 'Admin: changes anything'],
];

function UserActions({ email, role, disabled }: User): ReactNode {
  return (
    <div className="row end">
      <FormButton
        label="Change role"
        look="button small"
        title={email}
        submit="Save"
        onSubmit={(values) => api('PATCH /users/:email', { email, role: values.role as Role })}
      >
        <SelectField label="Role" name="role" options={ROLES} defaultValue={role} />
      </FormButton>
      <ActionButton
        className="small"
        success={`${email} is ${disabled ? 'enabled' : 'disabled and signed out'}.`}
        act={() => api('PATCH /users/:email', { email, disabled: !disabled })}
      >
        {disabled ? 'Enable' : 'Disable'}
      </ActionButton>
      <FormButton
        label="Remove"
        look="button small danger"
        title={`Remove ${email}`}
        submit="Remove"
        danger
        onSubmit={() => api('DELETE /users/:email', { email })}
      >
        <p>They are signed out. What they did stays in the audit log.</p>
      </FormButton>
    </div>
  );
}

export function Users(): ReactNode {
  const { oidc, user: me } = useSession();
  const mayChange = useMay('Admin');
  const editable = ({ source, email }: User): boolean =>
    mayChange && source === 'console' && me.principal.id !== `user:${email}`;
  const add = mayChange && (
    <FormButton
      label="Add user"
      look="button primary"
      title="Add a user"
      submit="Add"
      onSubmit={({ email, role }) => api('POST /users', { email, role: role as Role })}
    >
      <TextField
        label="Email"
        name="email"
        type="email"
        required
        hint="As your identity provider reports it."
      />
      <SelectField label="Role" name="role" options={ROLES} />
    </FormButton>
  );
  return (
    <Page title="Users" lead="Who may sign in, and what they may do." actions={add}>
      {!oidc && (
        <Notice tone="info">
          Single sign-on is off, so only the admin token signs in. Set console.oidc in the Tenant to let these
          users in.
        </Notice>
      )}
      <Listing<User>
        label="Users"
        pages={usePages('GET /users')}
        keyOf={({ email }) => email}
        empty={
          <Empty icon="person" title="No users yet">
            Give each colleague their own access, so that the audit log says who did what.
          </Empty>
        }
        columns={[
          { title: 'Email', cell: ({ email }) => <strong>{email}</strong> },
          { title: 'Role', cell: ({ role }) => role },
          { title: 'Status', cell: ({ disabled }) => <Status status={disabled ? 'disabled' : 'active'} /> },
          { title: 'Managed in', cell: (user) => <Source of={user} /> },
          { title: 'Actions', cell: (user) => editable(user) && <UserActions {...user} /> },
        ]}
      />
    </Page>
  );
}
