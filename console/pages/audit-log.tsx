import type { ReactNode } from 'react';
import type { ChainedEntry } from '../../agent/admin/types.ts';
import { headlineOf, summaryOf } from '../../agent/model/audit-wording.ts';
import { addDays, startOfDay } from '../../agent/model/calendar.ts';
import { queryString } from '../api.ts';
import { BUILT_IN_PRINCIPALS } from '../format.ts';
import { useFilters } from '../navigation.tsx';
import { Status } from '../parts/badge.tsx';
import { DialogButton } from '../parts/dialog.tsx';
import { Facts } from '../parts/facts.tsx';
import { Picker, PICKER_PAGE, Search, Tabs } from '../parts/filters.tsx';
import { Page } from '../parts/page.tsx';
import { NoMatches } from '../parts/states.tsx';
import { Listing } from '../parts/table.tsx';
import { Time } from '../parts/time.tsx';
import { useSession } from '../session.ts';
import { usePages, useQuery } from '../use-query.ts';

const KINDS = { '': 'All', change: 'Changes', call: 'Calls', violation: 'Violations' };
const SEARCHES = { operation: 'Operation', mediaBuyId: 'Media buy ID', traceId: 'Trace ID' };
const DAY = /^[12]\d{3}-(0\d|1[0-2])-[0-3]\d$/;

function Entry({ entry }: { entry: ChainedEntry }): ReactNode {
  const { id, seq, time, operation, principal, adapter, error, traceId, details } = entry;
  const facts = {
    Time: <Time at={time} as="full" />,
    Operation: <code>{operation}</code>,
    By: `${principal.name} (${principal.id})`,
    Error: error,
    Adapter: adapter,
    'Trace ID': traceId && <code>{traceId}</code>,
    Entry: <code>{id}</code>,
    'Place in the chain': seq,
  };
  return (
    <>
      <DialogButton label={headlineOf(entry)} look="link" title={headlineOf(entry)}>
        {() => (
          <>
            <Facts of={facts} />
            <pre>{JSON.stringify(details, null, 2)}</pre>
          </>
        )}
      </DialogButton>
      <small className="clipped">{summaryOf(entry)}</small>
    </>
  );
}

function Outcome({ kind, error, details }: ChainedEntry): ReactNode {
  if (kind === 'violation' && typeof details.severity === 'string')
    return <Status status={details.severity} />;
  return error === undefined ? (
    <span className="muted">OK</span>
  ) : (
    <>
      <Status status="failed" />
      <small className="clipped">{error}</small>
    </>
  );
}

function usePrincipals(): [string, string][] {
  const advertisers = useQuery('GET /advertisers', PICKER_PAGE).data?.items ?? [];
  const users = useQuery('GET /users', PICKER_PAGE).data?.items ?? [];
  return [
    ...advertisers.map(({ id, name }): [string, string] => [`advertiser:${id}`, name]),
    ...users.map(({ email }): [string, string] => [`user:${email}`, email]),
    ...Object.entries(BUILT_IN_PRINCIPALS),
  ];
}

export function AuditLog(): ReactNode {
  const [filters, setFilters] = useFilters();
  const { kind, operation, principal, success, mediaBuyId, traceId } = filters;
  const { timeZone } = useSession().user;
  const midnight = (day = '', later = 0): string | undefined =>
    DAY.test(day) && Date.parse(day) ? startOfDay(addDays(day, later), timeZone).toISOString() : undefined;
  const filter = {
    kind,
    operation,
    principal,
    success,
    mediaBuyId,
    traceId,
    from: midnight(filters.from),
    to: midnight(filters.to, 1),
  };
  const set = (name: string) => (value: string) => setFilters({ [name]: value });
  return (
    <Page
      title="Audit log"
      lead="Who did what, newest first. Entries cannot be changed."
      actions={
        <a className="button" href={`/admin/api/audit.csv${queryString(filter)}`} download>
          Export CSV
        </a>
      }
    >
      <div className="filters">
        <Tabs label="Kind" value={kind} options={KINDS} onChange={set('kind')} />
        <Picker label="By" value={principal} options={usePrincipals()} onChange={set('principal')} />
        <Picker
          label="Outcome"
          value={success}
          options={[
            ['true', 'OK'],
            ['false', 'Failed'],
          ]}
          onChange={set('success')}
        />
        {Object.entries({ from: 'From', to: 'To' }).map(([name, label]) => (
          <label key={name} className="check">
            {label}
            <input
              type="date"
              defaultValue={filters[name]}
              onChange={({ target }) => set(name)(target.value)}
            />
          </label>
        ))}
        {Object.entries(SEARCHES).map(([name, label]) => (
          <Search key={name} label={label} value={filters[name]} onChange={set(name)} />
        ))}
      </div>
      <Listing<ChainedEntry>
        label="Audit log"
        pages={usePages('GET /audit', filter)}
        keyOf={({ id }) => id}
        empty={<NoMatches />}
        columns={[
          { title: 'Time', cell: ({ time }) => <Time at={time} as="second" /> },
          { title: 'What', cell: (entry) => <Entry entry={entry} /> },
          { title: 'By', cell: (entry) => entry.principal.name },
          { title: 'Outcome', cell: (entry) => <Outcome {...entry} /> },
        ]}
      />
    </Page>
  );
}
