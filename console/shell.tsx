import { Fragment, useEffect, useRef } from 'react';
import type { ReactNode } from 'react';
import { ActivityContext, useActivityStream } from './activity.ts';
import { api, apiEvents } from './api.ts';
import { Link, usePath } from './navigation.tsx';
import { pageAt, SECTIONS } from './pages/index.tsx';
import { ActionButton } from './parts/buttons.tsx';
import { Icon, Logo } from './parts/icon.tsx';
import { PageBoundary } from './parts/page-boundary.tsx';
import { ThemeSwitch } from './parts/theme-switch.tsx';
import { Toasts } from './parts/toasts.tsx';
import { useSession } from './session.ts';
import { useQuery } from './use-query.ts';

async function signOut(): Promise<void> {
  await api('DELETE /session');
  apiEvents.dispatchEvent(new Event('signed-out'));
}

function Sidebar({ current }: { current: string }): ReactNode {
  const { publisher, user } = useSession();
  const waiting = useQuery('GET /approvals/count', {}, { live: true }).data?.waiting;
  return (
    <header className="sidebar">
      <div className="brand">
        <Logo />
        <div>
          <strong>{publisher}</strong>
          <small>Avails console</small>
        </div>
      </div>
      <nav aria-label="Main">
        {SECTIONS.map(({ path, title, icon, heading }) => (
          <Fragment key={path}>
            {heading && <p>{heading}</p>}
            <Link to={`/${path}`} aria-current={path === current ? 'page' : undefined}>
              <Icon name={icon} />
              {title}
              {path === 'approvals' && Boolean(waiting) && <span className="count">{waiting}</span>}
            </Link>
          </Fragment>
        ))}
      </nav>
      <div className="account">
        <div>
          <strong>{user.principal.name}</strong>
          <small>{user.role}</small>
        </div>
        <ThemeSwitch />
        <ActionButton className="quiet" aria-label="Sign out" title="Sign out" act={signOut}>
          <Icon name="leave" />
        </ActionButton>
      </div>
    </header>
  );
}

export function Shell(): ReactNode {
  const path = usePath();
  const [, section = '', id] = path.split('/');
  const main = useRef<HTMLElement>(null);
  const shown = useRef(path);

  // As after a full page load, the keyboard and a screen reader start at the top of the new page.
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <ActivityContext value={useActivityStream()}>
      <div className="shell">
        <a className="skip" href="#main">
          Skip to content
        </a>
        <Sidebar current={section} />
        <main id="main" ref={main} tabIndex={-1}>
          <PageBoundary key={path}>{pageAt(section, id)}</PageBoundary>
          <Toasts />
        </main>
      </div>
    </ActivityContext>
  );
}
