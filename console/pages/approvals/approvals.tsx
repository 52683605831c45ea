import { useEffect } from 'react';
import type { ReactNode } from 'react';
import type { Input } from '../../api.ts';
import { useFilters } from '../../navigation.tsx';
import { Picker, Tabs } from '../../parts/filters.tsx';
import { Card, Page } from '../../parts/page.tsx';
import { Loaded, NoMatches } from '../../parts/states.tsx';
import { Pager } from '../../parts/table.tsx';
import { usePages } from '../../use-query.ts';
import { ApprovalItem, KINDS, NothingWaiting } from './approval-item.tsx';
import { Review } from './review.tsx';

const STATUSES = { '': 'Waiting', approved: 'Approved', rejected: 'Rejected', withdrawn: 'Withdrawn' };

export function Approvals(): ReactNode {
  const [{ id, status, kind }, setFilters] = useFilters();
  const filter = { status: status ?? 'waiting', kind, limit: 12 } as Input<'GET /approvals'>;
  const pages = usePages('GET /approvals', filter, { live: true });
  const first = pages.data?.items[0]?.id;
  // Pinned in the address, so that one which arrives later never slides under the Approve button.
  useEffect(() => {
    if (!id && first) setFilters({ id: first });
  }, [id, first]);

  const kinds = Object.entries(KINDS).map(([value, { title }]): [string, string] => [value, title]);
  return (
    <Page title="Approvals" lead="The buyer is told of each decision.">
      <div className="filters">
        <Tabs
          label="Status"
          value={status}
          options={STATUSES}
          onChange={(value) => setFilters({ status: value, id: undefined })}
        />
        <Picker
          label="Kind"
          value={kind}
          options={kinds}
          onChange={(value) => setFilters({ kind: value, id: undefined })}
        />
      </div>
      <div className={id ? 'columns queue' : undefined}>
        <Card>
          <Loaded query={pages}>
            {({ items }) =>
              items.length === 0 ? (
                status || kind ? (
                  <NoMatches />
                ) : (
                  <NothingWaiting />
                )
              ) : (
                <ul className="list" aria-label="Approvals">
                  {items.map((approval) => (
                    <ApprovalItem
                      key={approval.id}
                      approval={approval}
                      current={approval.id === id}
                      filters={{ status, kind }}
                    />
                  ))}
                </ul>
              )
            }
          </Loaded>
          <Pager pages={pages} />
        </Card>
        {id && <Review key={id} id={id} />}
      </div>
    </Page>
  );
}
