import type { ReactNode } from 'react';
import { queryString } from '../../api.ts';
import type { Output } from '../../api.ts';
import { PaceBar, verdictOf } from '../../charts/pace-bar.tsx';
import { SpendChart } from '../../charts/spend-chart.tsx';
import { BUILT_IN_PRINCIPALS, count, inWords, moneyText } from '../../format.ts';
import { Link } from '../../navigation.tsx';
import { Sandbox, Status } from '../../parts/badge.tsx';
import { Facts } from '../../parts/facts.tsx';
import { Card, DetailPage, Page, Stat } from '../../parts/page.tsx';
import { Empty, Notice } from '../../parts/states.tsx';
import { Time } from '../../parts/time.tsx';
import { useQuery } from '../../use-query.ts';
import { BuyActions } from './actions.tsx';
import { Creatives } from './creatives.tsx';
import { EnterDelivery } from './enter-delivery.tsx';
import { Entries } from './entries.tsx';
import { Packages } from './packages.tsx';

export type Buy = Output<'GET /media-buys/:id'>;

const BACK = { to: '/media-buys', title: 'Media buys' };

function Notices({ id, adServer, cancellation, delivery, paused, status }: Buy): ReactNode {
  const [waiting] =
    useQuery('GET /approvals', { subjectId: id, status: 'waiting' }, { live: true }).data?.items ?? [];
  return (
    <>
      {waiting && (
        <Notice tone="warn">
          Waiting for a person: <Link to={`/approvals?id=${waiting.id}`}>{waiting.title}</Link>
        </Notice>
      )}
      {cancellation && (
        <Notice tone="info">
          Canceled by the {cancellation.canceled_by}. {cancellation.reason}
        </Notice>
      )}
      {paused && status.startsWith('pending') && (
        <Notice tone="info">Paused: it will not start until it is resumed.</Notice>
      )}
      {adServer.dryRun && <Notice tone="warn">Booked in a dry run. The ad server has never seen it.</Notice>}
      {delivery.stale && delivery.asOf && (
        <Notice tone="info">
          Delivery is as the ad server reported it <Time at={delivery.asOf} as="ago" />.
        </Notice>
      )}
    </>
  );
}

function Totals({ budget, spend, pace, delivery: { totals, asOf } }: Buy): ReactNode {
  return (
    <dl className="stats">
      <Stat label="Budget">{moneyText(budget)}</Stat>
      <Stat
        label="Spend"
        note={
          asOf ? (
            <>
              As of <Time at={asOf} />
            </>
          ) : (
            'Not reported yet'
          )
        }
      >
        {spend ? moneyText(spend, 'coins') : '–'}
      </Stat>
      <Stat label="Impressions" note={totals.clicks !== undefined && `${count(totals.clicks)} clicks`}>
        {count(totals.impressions)}
      </Stat>
      <Stat label="Pace" note={<PaceBar pace={pace} />}>
        {pace ? inWords(verdictOf(pace)) : '–'}
      </Stat>
    </dl>
  );
}

function Booking({
  id,
  advertiserId,
  advertiserName,
  accountId,
  poNumber,
  startTime,
  endTime,
  adServer,
}: Buy): ReactNode {
  return (
    <Card title="Booking">
      <div className="padded">
        <Facts
          of={{
            Advertiser: <Link to={`/advertisers/${advertiserId}`}>{advertiserName}</Link>,
            Starts: <Time at={startTime} />,
            Ends: <Time at={endTime} />,
            'PO number': poNumber,
            'Ad server': inWords(adServer.adapter),
            'Order ID': <code>{adServer.orderId}</code>,
            'Media buy ID': <code>{id}</code>,
            'Account ID': accountId && <code>{accountId}</code>,
          }}
        />
      </div>
    </Card>
  );
}

function History({ id, history, advertiserId, advertiserName }: Buy): ReactNode {
  // A sandbox buy whose id its buyer chose is stored with a prefix, and audited without.
  const mediaBuyId = id.slice(id.indexOf('~') + 1);
  const nameOf = (actor: string): string =>
    actor === `advertiser:${advertiserId}`
      ? advertiserName
      : (BUILT_IN_PRINCIPALS[actor] ?? actor.replace(/^user:/, ''));
  return (
    <Card title="History" aside={<Link to={`/audit${queryString({ mediaBuyId })}`}>In the audit log</Link>}>
      <ol className="list" aria-label="History">
        {history.map(({ revision, at, actor, action, summary }) => (
          <li key={revision} className="item">
            <div>
              <p>{summary || inWords(action)}</p>
              <small>
                <Time at={at} /> · {nameOf(actor)}
              </small>
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}

export function MediaBuy({ id }: { id: string }): ReactNode {
  return (
    <DetailPage noun="Media buy" back={BACK} query={useQuery('GET /media-buys/:id', { id }, { live: true })}>
      {(buy) => (
        <Page
          title={buy.brand}
          back={BACK}
          lead={buy.products.join(', ')}
          badges={
            <>
              <Status status={buy.status} />
              <Sandbox of={buy} />
            </>
          }
          actions={<BuyActions {...buy} />}
        >
          <Notices {...buy} />
          <Totals {...buy} />
          <div className="columns">
            <div className="stack">
              <Card title="Daily spend" aside={buy.delivery.enteredByHand && <EnterDelivery {...buy} />}>
                {buy.delivery.totals.impressions > 0 || Number(buy.spend?.amount) > 0 ? (
                  <SpendChart days={buy.delivery.days} />
                ) : (
                  <Empty icon="chart" title="Nothing has been delivered yet" />
                )}
              </Card>
              <Packages {...buy} />
              <Creatives {...buy} />
            </div>
            <div className="stack">
              <Booking {...buy} />
              <Entries {...buy} />
              <History {...buy} />
            </div>
          </div>
        </Page>
      )}
    </DetailPage>
  );
}
