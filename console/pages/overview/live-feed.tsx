import { use } from 'react';
import type { ReactNode } from 'react';
import { headlineOf, summaryOf } from '../../../agent/model/audit-wording.ts';
import { ActivityContext } from '../../activity.ts';
import { Status } from '../../parts/badge.tsx';
import { Icon } from '../../parts/icon.tsx';
import type { IconName } from '../../parts/icon.tsx';
import { Card } from '../../parts/page.tsx';
import { Time } from '../../parts/time.tsx';

const ICONS: Record<string, IconName> = {
  media_buy: 'chart',
  approval: 'approve',
  creative: 'image',
  product: 'tag',
  inventory: 'layers',
  advertiser: 'building',
  account: 'building',
  token: 'key',
  user: 'person',
  session: 'person',
  violation: 'alert',
};

export function LiveFeed(): ReactNode {
  const { entries = [], connected } = use(ActivityContext);
  return (
    <Card title="Activity" aside={<Status status={connected ? 'live' : 'connecting'} />}>
      <ol className="list" aria-label="Latest activity">
        {entries.map((entry) => (
          <li key={entry.seq} className="item">
            <span className={entry.success ? 'disc plain' : 'disc bad'}>
              <Icon name={ICONS[entry.operation.split('.')[0] ?? ''] ?? 'pencil'} />
            </span>
            <div className="clipped">
              <strong>{headlineOf(entry)}</strong>
              <small>{[entry.principal.name, summaryOf(entry)].filter(Boolean).join(' · ')}</small>
            </div>
            <small>
              <Time at={entry.time} as="ago" />
            </small>
          </li>
        ))}
      </ol>
    </Card>
  );
}
