import type { ReactNode } from 'react';
import type { Output } from '../../api.ts';
import { SpendChart } from '../../charts/spend-chart.tsx';
import { count, moneyText } from '../../format.ts';
import { Link, useFilters } from '../../navigation.tsx';
import { Tabs } from '../../parts/filters.tsx';
import { Card, Page, Stat } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { useSession } from '../../session.ts';
import { useQuery } from '../../use-query.ts';
import { ApprovalItem, NothingWaiting } from '../approvals/approval-item.tsx';
import { BUY_COLUMNS } from '../media-buys/media-buys.tsx';
import { LiveFeed } from './live-feed.tsx';
import { SetUp } from './set-up.tsx';

type Figures = Output<'GET /overview'>;

function Totals({ open, delivered }: Figures): ReactNode {
  const { waiting, kinds = [] } = useQuery('GET /approvals/count', {}, { live: true }).data ?? {};
  const hours = Math.floor(Math.max(0, ...kinds.map(({ oldestSeconds }) => oldestSeconds)) / 3600);
  const oldest = hours === 0 ? 'All from the last hour' : `The oldest for ${count(hours)} h`;
  return (
    <dl className="stats">
      <Stat label="Spend" note="Last 30 days">
        {moneyText(delivered.spend, 'whole')}
      </Stat>
      <Stat label="Impressions" note="Last 30 days">
        {count(delivered.impressions)}
      </Stat>
      <Stat label="Booked" note={`In ${count(open.buys)} open ${open.buys === 1 ? 'buy' : 'buys'}`}>
        {moneyText(open.budget, 'whole')}
      </Stat>
      <Stat label="Waiting for a decision" note={waiting ? oldest : 'Nothing to do'}>
        {waiting ?? '…'}
      </Stat>
    </dl>
  );
}

function Waiting(): ReactNode {
  const query = useQuery('GET /approvals', { status: 'waiting', limit: 4 }, { live: true });
  return (
    <Card title="Waiting" aside={<Link to="/approvals">All approvals</Link>}>
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <NothingWaiting />
          ) : (
            <ul className="list">
              {items.map((approval) => (
                <ApprovalItem key={approval.id} approval={approval} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function Charts({ days, delivered, pacing }: Figures): ReactNode {
  const { buy, budget, pace, verdict } = BUY_COLUMNS;
  return (
    <>
      <Card title="Daily spend" aside={<small>Sandbox buys are left out</small>}>
        {delivered.impressions > 0 || delivered.spend.amount !== '0' ? (
          <SpendChart days={days} />
        ) : (
          <Empty icon="chart" title="No delivery in the last 30 days">
            Spend appears here once a live buy has served and the ad server has reported it.
          </Empty>
        )}
      </Card>
      <Card title="Pacing" aside={<Link to="/media-buys?status=active">All active buys</Link>}>
        <Table
          label="Pacing of the largest active buys, furthest behind first"
          items={pacing}
          keyOf={({ id }) => id}
          columns={[buy, budget, pace, verdict]}
          empty={
            <Empty icon="chart" title="No buy is running">
              Active buys appear here, with those furthest behind first.
            </Empty>
          }
        />
      </Card>
    </>
  );
}

export function Overview(): ReactNode {
  const [{ currency }, setFilters] = useFilters();
  const query = useQuery('GET /overview', { currency }, { live: true });
  const currencies = query.data?.currencies ?? [];
  // With no business to show, what is left to set up comes first.
  const idle = query.data && currencies.length === 0;
  const options = Object.fromEntries(currencies.map((code) => [code, code]));
  return (
    <Page
      title="Overview"
      lead={`Days and times are in ${useSession().user.timeZone.replaceAll('_', ' ')}.`}
      actions={
        currencies.length > 1 && (
          <Tabs
            label="Currency"
            value={query.data?.currency}
            options={options}
            onChange={(code) => setFilters({ currency: code })}
          />
        )
      }
    >
      <Loaded query={query}>{(figures) => <Totals {...figures} />}</Loaded>
      <div className="columns">
        <div className="stack">
          {idle && <SetUp />}
          {query.data && <Charts {...query.data} />}
          {idle === false && <SetUp />}
        </div>
        <div className="stack">
          <Waiting />
          <LiveFeed />
        </div>
      </div>
    </Page>
  );
}
