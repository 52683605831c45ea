import type { ReactNode } from 'react';
import type { SessionView, SignInFailure } from '../../agent/admin/types.ts';
import { openSession, queryString } from '../api.ts';
import { TextField } from '../forms/field.tsx';
import { Form } from '../forms/form.tsx';
import { useFilters } from '../navigation.tsx';
import { Logo } from '../parts/icon.tsx';
import { Notice } from '../parts/states.tsx';

const FAILURES: Record<SignInFailure, string> = {
  unreachable: 'The identity provider cannot be reached. Try again, or use the admin token.',
  expired: 'That sign-in took too long. Try again.',
  failed: 'The identity provider did not sign you in. Try again.',
  unverified: 'The identity provider gave no verified email address for you.',
  unknown: 'You have no access to this console. Ask an Admin to add you.',
};

interface SignInProps {
  session: SessionView;
  refusal?: string;
  onSignedIn(this: void, session: SessionView): void;
}

export function SignIn({ session, refusal, onSignedIn }: SignInProps): ReactNode {
  const [{ failure }] = useFilters();
  const message = refusal ?? Object.entries(FAILURES).find(([code]) => code === failure)?.[1];
  const tokenForm = (
    <Form submit="Sign in" onSubmit={({ token = '' }) => openSession(token).then(onSignedIn)}>
      <TextField
        label="Admin token"
        name="token"
        type="password"
        required
        hint="Your platform team has it, in the tenant's admin Secret."
      />
    </Form>
  );
  return (
    <main className="sign-in">
      <div className="card">
        <div className="brand">
          <Logo />
          <strong>Avails</strong>
        </div>
        <h1>Sign in to {session.publisher}</h1>
        {message && <Notice tone="bad">{message}</Notice>}
        {session.oidc ? (
          <>
            <a
              className="button primary"
              href={`/admin/oidc/start${queryString({ next: location.pathname })}`}
            >
              Continue with single sign-on
            </a>
            <details>
              <summary>Use the admin token</summary>
              {tokenForm}
            </details>
          </>
        ) : (
          tokenForm
        )}
      </div>
    </main>
  );
}
