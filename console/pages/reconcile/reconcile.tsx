import type { ReactNode } from 'react';
import type { Disagreement } from '../../../agent/admin/types.ts';
import { inWords } from '../../format.ts';
import { Link } from '../../navigation.tsx';
import { Card, Page } from '../../parts/page.tsx';
import { Empty, Failure, Notice } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { useMay } from '../../session.ts';
import { SettleAll, SettleOne } from './actions.tsx';
import { useScan } from './use-scan.ts';
import type { Scan } from './use-scan.ts';

function Details({ kind, mediaBuyId, summary, obstacle, unproven }: Disagreement): ReactNode {
  return (
    <div className="finding">
      {kind === 'unknown_order' ? (
        <code>{mediaBuyId}</code>
      ) : (
        <Link to={`/media-buys/${encodeURIComponent(mediaBuyId)}`}>{mediaBuyId}</Link>
      )}
      <p>{summary}</p>
      {obstacle && <small>{obstacle}</small>}
      {unproven && <small>Nothing proves that it is this tenant's.</small>}
    </div>
  );
}

function Nothing({ scan, whole }: { scan: Scan; whole: boolean }): ReactNode {
  if (scan.state === 'running') return <Empty icon="search" title="Comparing…" />;
  if (scan.state === 'done')
    return (
      <Empty
        icon="check"
        title={whole ? 'The ad server and the books agree' : 'Nothing differs in what could be checked'}
      />
    );
  return (
    <Empty icon="clipboard" title="Not compared yet">
      After a restore, an admin compares before buyers come back. Comparing changes nothing.
    </Empty>
  );
}

export function Reconcile(): ReactNode {
  const scan = useScan();
  const { pages, state, error, start } = scan;
  const findings = pages.flatMap(({ items }) => items);
  const unchecked = pages.flatMap((page) => page.unchecked);
  const checked = pages.reduce((total, page) => total + page.checked, 0);
  const { blindSpot, otherTenants = 0 } = pages[0] ?? {};
  const actions = useMay('Admin') && (
    <>
      {state === 'done' && <SettleAll action="adopt" findings={findings} onDone={start} />}
      {state === 'done' && <SettleAll action="stop" findings={findings} onDone={start} />}
      <button type="button" className="button primary" onClick={start}>
        Compare now
      </button>
    </>
  );
  const progress = pages.length > 0 && (
    <span className="muted" role="status">
      {checked} compared{state !== 'done' && ' so far'}
      {otherTenants > 0 && `, ${otherTenants} of other tenants left alone`}
    </span>
  );
  return (
    <Page
      title="Reconcile"
      lead="Orders, lines and creatives on the ad server that disagree with the books."
      actions={actions}
    >
      {error && <Failure error={error} retry={start} />}
      {blindSpot && <Notice tone="warn">{blindSpot}</Notice>}
      {unchecked.map(({ mediaBuyId, reason }) => (
        <Notice key={mediaBuyId} tone="warn">
          {mediaBuyId} was not checked. {reason}
        </Notice>
      ))}
      <Card title="Findings" aside={progress}>
        <Table<Disagreement>
          label="Findings"
          items={findings}
          keyOf={({ id }) => id}
          empty={<Nothing scan={scan} whole={!blindSpot && unchecked.length === 0} />}
          columns={[
            { title: 'Finding', cell: ({ kind }) => inWords(kind) },
            { title: 'Details', cell: (finding) => <Details {...finding} /> },
            {
              title: 'Serving',
              cell: ({ serving }) => (
                <span className={`badge ${serving ? 'warn' : 'plain'}`}>{serving ? 'Yes' : 'No'}</span>
              ),
            },
            {
              title: 'Actions',
              cell: (finding) => (
                <div className="row end">
                  {finding.actions.map((action) => (
                    <SettleOne key={action} finding={finding} action={action} onDone={start} />
                  ))}
                </div>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
