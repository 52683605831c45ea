import type { ReactNode } from 'react';
import type { CreativeView } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import { formatText } from '../../format.ts';
import { ReasonField } from '../../forms/field.tsx';
import { Status } from '../../parts/badge.tsx';
import { ActionButton } from '../../parts/buttons.tsx';
import { CreativePreview } from '../../parts/creative-preview.tsx';
import { DialogButton, FormButton } from '../../parts/dialog.tsx';
import { Card } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { useMay } from '../../session.ts';
import type { Buy } from './media-buy.tsx';

function Name({ creative }: { creative: CreativeView }): ReactNode {
  return (
    <>
      <DialogButton label={creative.name} look="link" title={creative.name} broad>
        {() => <CreativePreview creative={creative} />}
      </DialogButton>
      <small>{formatText(creative)}</small>
    </>
  );
}

function TakeDown({ id, advertiserId, sandbox, status, version }: CreativeView): ReactNode {
  const move = (to: 'approved' | 'suspended', reason?: string): Promise<unknown> =>
    api('POST /creatives/status', {
      id,
      advertiserId,
      sandbox,
      status: to,
      reason,
      version: to === 'approved' ? version : undefined,
    });
  if (!useMay('Approver')) return null;
  if (status === 'suspended')
    return (
      <ActionButton className="small" success="Restored." act={() => move('approved')}>
        Restore
      </ActionButton>
    );
  return (
    status === 'approved' && (
      <FormButton
        label="Take down"
        look="button small"
        title="Take this creative down"
        submit="Take down"
        danger
        onSubmit={({ reason }) => move('suspended', reason)}
      >
        <p>It stops serving on all of this advertiser's buys, until it is restored.</p>
        <ReasonField />
      </FormButton>
    )
  );
}

export function Creatives({ packages, creatives }: Buy): ReactNode {
  const assigned = packages.flatMap((pkg) =>
    pkg.creatives.map((assignment) => ({
      ...assignment,
      pkg,
      creative: creatives.find(({ id }) => id === assignment.id),
    })),
  );
  return (
    <Card title="Creatives">
      <Table
        label="Creatives"
        items={assigned}
        keyOf={({ id, pkg }) => `${pkg.id} ${id}`}
        empty={
          <Empty icon="image" title="No creatives yet">
            Nothing serves until the buyer assigns one and it is approved.
          </Empty>
        }
        columns={[
          { title: 'Creative', cell: ({ id, creative }) => (creative ? <Name creative={creative} /> : id) },
          {
            title: 'Package',
            cell: ({ pkg, adServerId }) => (
              <>
                {pkg.productName}
                <small>{adServerId ? <code>{adServerId}</code> : 'Not on the ad server'}</small>
              </>
            ),
          },
          {
            title: 'Status',
            cell: ({ creative, refusal }) => (
              <>
                <Status status={creative?.status ?? 'not_sent'} />
                <small>{refusal ?? creative?.rejectionReason}</small>
              </>
            ),
          },
          { title: 'Actions', cell: ({ creative }) => creative && <TakeDown {...creative} /> },
        ]}
      />
    </Card>
  );
}
