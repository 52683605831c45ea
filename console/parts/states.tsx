import type { ReactNode } from 'react';
import type { Query } from '../use-query.ts';
import type { Tone } from './badge.tsx';
import { Icon } from './icon.tsx';
import type { IconName } from './icon.tsx';

const ICONS: Record<Tone, IconName> = {
  good: 'check',
  warn: 'alert',
  bad: 'alert',
  info: 'info',
  plain: 'lock',
};

export function Notice({
  tone,
  action,
  children,
}: {
  tone: Tone;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon name={ICONS[tone]} />
      <div>{children}</div>
      {action}
    </div>
  );
}

export const DeclaredInYaml = ({ children }: { children: ReactNode }): ReactNode => (
  <Notice tone="info">Declared in the Tenant's YAML, so it is read-only here. {children}</Notice>
);

export function Failure({ error, retry }: { error: Error; retry(this: void): void }): ReactNode {
  const again = (
    <button type="button" className="button small" onClick={retry}>
      Try again
    </button>
  );
  return (
    <Notice tone="bad" action={again}>
      {error.message}
    </Notice>
  );
}

interface EmptyProps {
  icon: IconName;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <span className="disc plain">
        <Icon name={icon} />
      </span>
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export const NoMatches = (): ReactNode => (
  <Empty icon="search" title="Nothing matches">
    Try fewer or wider filters.
  </Empty>
);

/** Draws what a query read, or that it is being read, or why it could not be. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Query<Data>;
  children(this: void, data: Data): ReactNode;
}): ReactNode {
  const { data, error, reload } = query;
  if (!data && !error)
    return (
      <p className="loading" aria-busy>
        Loading…
      </p>
    );
  return (
    <>
      {error && <Failure error={error} retry={reload} />}
      {data && children(data)}
    </>
  );
}
