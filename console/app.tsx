import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';
import type { SessionView } from '../agent/admin/types.ts';
import { apiEvents, openSession } from './api.ts';
import type { ApiError } from './api.ts';
import { SignIn } from './pages/sign-in.tsx';
import { Failure } from './parts/states.tsx';
import { SessionContext } from './session.ts';
import { Shell } from './shell.tsx';

export function App({ linkToken }: { linkToken?: string }): ReactNode {
  const [session, setSession] = useState<SessionView>();
  const [error, setError] = useState<ApiError>();
  const read = (): void => void openSession().then(setSession, setError);

  useEffect(() => {
    if (linkToken)
      openSession(linkToken).then(setSession, (refusal: ApiError) => {
        setError(refusal);
        read();
      });
    else read();
    apiEvents.addEventListener('signed-out', read);
    return () => apiEvents.removeEventListener('signed-out', read);
  }, []);

  if (!session) return <main className="sign-in">{error && <Failure error={error} retry={read} />}</main>;
  if (!session.user) {
    const signedIn = (opened: SessionView): void => {
      setError(undefined);
      setSession(opened);
    };
    return <SignIn session={session} refusal={error?.message} onSignedIn={signedIn} />;
  }
  return (
    <SessionContext value={{ ...session, user: session.user }}>
      <Shell />
    </SessionContext>
  );
}
