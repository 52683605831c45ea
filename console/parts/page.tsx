import { useEffect } from 'react';
import type { ReactNode } from 'react';
import { Link } from '../navigation.tsx';
import { useSession } from '../session.ts';
import type { Query } from '../use-query.ts';
import { Loaded } from './states.tsx';

interface PageProps {
  title: string;
  badges?: ReactNode;
  lead?: ReactNode;
  back?: { to: string; title: string };
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({ title, badges, lead, back, actions, children }: PageProps): ReactNode {
  const { publisher } = useSession();
  useEffect(() => void (document.title = `${title} · ${publisher}`), [title, publisher]);
  return (
    <>
      <div className="page-head">
        <div>
          {back && (
            <Link className="back" to={back.to}>
              ← {back.title}
            </Link>
          )}
          <div className="row">
            <h1>{title}</h1>
            {badges}
          </div>
          {lead && <p>{lead}</p>}
        </div>
        <div className="row">{actions}</div>
      </div>
      {children}
    </>
  );
}

interface DetailPageProps<Data> extends Pick<PageProps, 'back'> {
  /** The title until the thing has been read. */
  noun: string;
  query: Query<Data>;
  children(this: void, data: Data): ReactNode;
}

export function DetailPage<Data>({ noun, back, query, children }: DetailPageProps<Data>): ReactNode {
  const loaded = <Loaded query={query}>{children}</Loaded>;
  return query.data ? (
    loaded
  ) : (
    <Page title={noun} back={back}>
      {loaded}
    </Page>
  );
}

export function Card({
  title,
  aside,
  children,
}: {
  title?: string;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card">
      {title && (
        <header>
          <h2>{title}</h2>
          {aside}
        </header>
      )}
      {children}
    </section>
  );
}

export function Stat({
  label,
  note,
  children,
}: {
  label: string;
  note?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="card">
      <dt>{label}</dt>
      <dd>
        {children}
        <small>{note}</small>
      </dd>
    </div>
  );
}
