import type { ReactNode } from 'react';
import type { BuyStatus, BuySummary } from '../../../agent/admin/types.ts';
import type { Input } from '../../api.ts';
import { PaceBar, verdictOf } from '../../charts/pace-bar.tsx';
import { moneyText } from '../../format.ts';
import { Link, useFilters } from '../../navigation.tsx';
import { Sandbox, Status } from '../../parts/badge.tsx';
import { Picker, PICKER_PAGE, Search, titled } from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Empty, NoMatches } from '../../parts/states.tsx';
import { Listing } from '../../parts/table.tsx';
import type { Column } from '../../parts/table.tsx';
import { Time } from '../../parts/time.tsx';
import { usePages, useQuery } from '../../use-query.ts';

const STATUSES: BuyStatus[] = [
  'active',
  'paused',
  'pending_creatives',
  'pending_start',
  'completed',
  'canceled',
  'rejected',
];

export const BUY_COLUMNS = {
  buy: {
    title: 'Buy',
    cell: ({ id, brand, advertiserName, products }) => (
      <>
        <Link to={`/media-buys/${encodeURIComponent(id)}`}>{brand}</Link>
        <small>
          {advertiserName} · {products.join(', ')}
        </small>
      </>
    ),
  },
  status: {
    title: 'Status',
    cell: (buy) => (
      <div className="row">
        <Status status={buy.status} />
        <Sandbox of={buy} />
      </div>
    ),
  },
  flight: {
    title: 'Flight',
    cell: ({ startTime, endTime }) => (
      <>
        <Time at={startTime} as="day" /> – <Time at={endTime} as="day" />
      </>
    ),
  },
  budget: { title: 'Budget', numeric: true, cell: ({ budget }) => moneyText(budget) },
  spend: { title: 'Spend', numeric: true, cell: ({ spend }) => (spend ? moneyText(spend, 'coins') : '–') },
  pace: { title: 'Delivery', cell: ({ pace }) => <PaceBar pace={pace} /> },
  verdict: { title: 'Pace', cell: ({ pace }) => pace && <Status status={verdictOf(pace)} /> },
} satisfies Record<string, Column<BuySummary>>;

export function MediaBuys(): ReactNode {
  const [{ status, advertiserId, id }, setFilters] = useFilters();
  const pages = usePages('GET /media-buys', { status, advertiserId, id } as Input<'GET /media-buys'>, {
    live: true,
  });
  const advertisers = useQuery('GET /advertisers', PICKER_PAGE).data?.items ?? [];
  const { verdict: _, ...columns } = BUY_COLUMNS;
  const none = (
    <Empty icon="chart" title="No media buys yet">
      Buyers book through their own agents. Each buy appears here once the ad server has it.
    </Empty>
  );
  return (
    <Page title="Media buys" lead="What buyers have booked, newest first.">
      <div className="filters">
        <Search label="Media buy ID" value={id} onChange={(value) => setFilters({ id: value })} />
        <Picker
          label="Status"
          value={status}
          options={titled(STATUSES)}
          onChange={(value) => setFilters({ status: value })}
        />
        <Picker
          label="Advertiser"
          value={advertiserId}
          options={advertisers.map((one) => [one.id, one.name])}
          onChange={(value) => setFilters({ advertiserId: value })}
        />
      </div>
      <Listing
        label="Media buys"
        pages={pages}
        keyOf={(buy) => buy.id}
        columns={Object.values(columns)}
        empty={status || advertiserId || id ? <NoMatches /> : none}
      />
    </Page>
  );
}
