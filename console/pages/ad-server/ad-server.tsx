import { useState } from 'react';
import type { ReactNode } from 'react';
import type { AdapterCapabilities } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import type { Output } from '../../api.ts';
import { inWords } from '../../format.ts';
import { ActionButton } from '../../parts/buttons.tsx';
import { detail, Facts } from '../../parts/facts.tsx';
import { Card, Page } from '../../parts/page.tsx';
import { Loaded, Notice } from '../../parts/states.tsx';
import { useMay } from '../../session.ts';
import { useQuery } from '../../use-query.ts';
import { ConfigForm } from './config-form.tsx';

function Badges({ of }: { of: readonly string[] }): ReactNode {
  if (of.length === 0) return 'None';
  return (
    <ul className="row">
      {of.map((name) => (
        <li key={name} className="badge plain">
          {inWords(name)}
        </li>
      ))}
    </ul>
  );
}

function Capabilities({ of: can }: { of: AdapterCapabilities }): ReactNode {
  const { countries, regions, metros, postalAreas, other } = can.targeting;
  const targeting = [
    ...(countries ? ['countries'] : []),
    ...(regions ? ['regions'] : []),
    ...metros,
    ...postalAreas,
    ...other,
  ];
  const reporting = can.realTimeReporting ? 'In real time' : 'Read at intervals';
  return (
    <Facts
      of={{
        Pricing: <Badges of={can.pricingModels} />,
        Formats: <Badges of={can.formatKinds} />,
        Channels: <Badges of={can.defaultChannels} />,
        Targeting: <Badges of={targeting} />,
        'Key-values': detail(can.customTargeting),
        'Inventory sync': detail(can.inventorySync),
        Delivery: can.deliveryEnteredByHand ? 'Entered by hand' : reporting,
        'Measured by': can.deliveryMeasurement.provider,
        'Scheduled reports': detail(can.webhooks),
      }}
    />
  );
}

export function AdServer(): ReactNode {
  const [test, setTest] = useState<Output<'POST /ad-server/test'>>();
  const mayChange = useMay('Admin');
  const runTest = (): Promise<void> => {
    setTest(undefined);
    return api('POST /ad-server/test').then(setTest);
  };
  return (
    <Page
      title="Ad server"
      lead="Where buys are booked."
      actions={mayChange && <ActionButton act={runTest}>Test connection</ActionButton>}
    >
      <Loaded query={useQuery('GET /ad-server')}>
        {({ name, kind, dryRun, capabilities }) => (
          <>
            {kind === 'mock' && (
              <Notice tone="info">
                This is the simulator. Buys are accepted and report delivery, but no ad is served.
              </Notice>
            )}
            {dryRun && <Notice tone="warn">Dry run is on: nothing is written to the ad server.</Notice>}
            <div className={mayChange ? 'columns even' : undefined}>
              <Card title={`Now in use: ${inWords(kind === 'custom' ? name : kind)}`}>
                <div className="padded">
                  <div role="status">
                    {test && <Notice tone={test.ok ? 'good' : 'warn'}>{test.message}</Notice>}
                  </div>
                  <Capabilities of={capabilities} />
                </div>
              </Card>
              {mayChange && <ConfigForm current={kind} />}
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
