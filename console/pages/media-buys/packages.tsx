import type { ReactNode } from 'react';
import type { PackageDetail } from '../../../agent/admin/types.ts';
import { PaceBar } from '../../charts/pace-bar.tsx';
import { count, formatText, inWords, moneyText } from '../../format.ts';
import { Status } from '../../parts/badge.tsx';
import { DialogButton } from '../../parts/dialog.tsx';
import { detail, Facts } from '../../parts/facts.tsx';
import { Card } from '../../parts/page.tsx';
import { Table } from '../../parts/table.tsx';
import { Time } from '../../parts/time.tsx';
import type { Buy } from './media-buy.tsx';

type Unit = 'impressions' | 'viewableImpressions' | 'clicks' | 'views' | 'completedViews' | 'grps';

const UNITS: Record<string, Unit> = {
  vcpm: 'viewableImpressions',
  cpc: 'clicks',
  cpv: 'views',
  cpcv: 'completedViews',
  cpp: 'grps',
};

const priceOf = ({ rate, pricingModel }: PackageDetail): string =>
  `${moneyText(rate)} ${inWords(pricingModel)}`;

function Name(pkg: PackageDetail): ReactNode {
  return (
    <>
      <DialogButton label={pkg.productName} look="link" title={pkg.productName}>
        {() => (
          <Facts
            of={{
              Price: priceOf(pkg),
              Starts: <Time at={pkg.startTime} />,
              Ends: <Time at={pkg.endTime} />,
              Pacing: inWords(pkg.pacing),
              Formats: pkg.formats.map(formatText).join(', '),
              Targeting: detail(pkg.targeting) ?? 'None',
              'Product ID': <code>{pkg.productId}</code>,
              'Package ID': <code>{pkg.id}</code>,
              'Ad server ID': <code>{pkg.adServerId}</code>,
            }}
          />
        )}
      </DialogButton>{' '}
      {pkg.state !== 'live' && <Status status={pkg.state} />}
      <small className="clipped brief">
        {priceOf(pkg)} · <code>{pkg.adServerId}</code>
      </small>
    </>
  );
}

function Goal({ pricingModel, delivered, goal }: PackageDetail): ReactNode {
  const unit = UNITS[pricingModel] ?? 'impressions';
  return (
    <>
      {count(delivered[unit] ?? 0)}
      <small>
        {goal !== undefined && `of ${count(goal)} `}
        {inWords(unit).toLowerCase()}
      </small>
    </>
  );
}

export function Packages({ packages }: Buy): ReactNode {
  return (
    <Card title="Packages">
      <Table
        label="Packages"
        items={packages}
        keyOf={({ id }) => id}
        columns={[
          { title: 'Product', cell: (pkg) => <Name {...pkg} /> },
          { title: 'Delivered', numeric: true, cell: (pkg) => <Goal {...pkg} /> },
          {
            title: 'Spend',
            numeric: true,
            cell: ({ delivered, budget }) => (
              <>
                {moneyText(delivered.spend, 'coins')}
                <small>of {moneyText(budget)}</small>
              </>
            ),
          },
          { title: 'Pace', cell: ({ pace }) => <PaceBar pace={pace} /> },
        ]}
      />
    </Card>
  );
}
