import type { ReactNode } from 'react';
import type { ApprovalView } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import type { Output } from '../../api.ts';
import { ReasonField, TextField } from '../../forms/field.tsx';
import { Link } from '../../navigation.tsx';
import { Sandbox, Status } from '../../parts/badge.tsx';
import { ActionButton } from '../../parts/buttons.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { Card } from '../../parts/page.tsx';
import { Loaded, Notice } from '../../parts/states.tsx';
import { Time } from '../../parts/time.tsx';
import { useMay } from '../../session.ts';
import { useQuery } from '../../use-query.ts';
import { KINDS, titleOf } from './approval-item.tsx';
import { Subject } from './subject.tsx';

function HandBack({ id, details }: ApprovalView): ReactNode {
  const {
    needsIds,
    orderId,
    packageIds = [],
  } = details as { needsIds?: boolean; orderId?: string; packageIds?: string[] };
  const finish = ({ order, ...packages }: Partial<Record<string, string>>): Promise<unknown> =>
    api('POST /approvals/:id/approve', {
      id,
      ids: needsIds ? { orderId: order, packages: packages as Record<string, string> } : undefined,
    });
  return (
    <FormButton
      label="Mark as entered"
      look="button primary"
      title="Is it on the ad server?"
      submit="It is entered"
      onSubmit={finish}
    >
      <p>The buyer will be told that this is done.</p>
      {needsIds && !orderId && <TextField label="The ad server's id for the order" name="order" required />}
      {needsIds &&
        packageIds.map((packageId, index) => (
          <TextField
            key={packageId}
            label={`The ad server's id for new line ${index + 1}`}
            name={packageId}
            hint={`Package ${packageId}`}
            required
          />
        ))}
    </FormButton>
  );
}

function Decide(approval: ApprovalView): ReactNode {
  const { id, kind } = approval;
  if (!useMay('Approver')) return <small>Deciding needs the Approver role.</small>;
  return (
    <>
      <FormButton
        label="Reject"
        look="button danger"
        title="Reject this request"
        submit="Reject"
        danger
        onSubmit={({ reason }) => api('POST /approvals/:id/reject', { id, reason })}
      >
        <ReasonField />
      </FormButton>
      {kind === 'handOff' ? (
        <HandBack {...approval} />
      ) : (
        <ActionButton
          className="primary"
          success="Approved."
          act={() => api('POST /approvals/:id/approve', { id })}
        >
          Approve
        </ActionButton>
      )}
    </>
  );
}

function Outcome({
  status,
  kind,
  subjectId,
  decidedBy,
  decidedAt,
  reason,
  task,
}: Output<'GET /approvals/:id'>): ReactNode {
  if (status === 'withdrawn')
    return <Notice tone="info">Withdrawn, because what it was about changed or ended.</Notice>;
  const decided = (
    <>
      {status === 'approved' ? 'Approved' : 'Rejected'} by {decidedBy}, {decidedAt && <Time at={decidedAt} />}
      .
    </>
  );
  if (status === 'rejected')
    return (
      <Notice tone="warn">
        {decided} Reason: {reason}
      </Notice>
    );
  if (task?.error)
    return (
      <Notice tone="bad">
        {decided} It could not be booked: {task.error}
      </Notice>
    );
  if (task && task.status !== 'completed')
    return <Notice tone="info">{decided} The ad server does not have it yet.</Notice>;
  const buy = kind !== 'creative' && (
    <Link to={`/media-buys/${encodeURIComponent(subjectId)}`}>Open the media buy</Link>
  );
  return (
    <Notice tone="good">
      {decided} {buy}
    </Notice>
  );
}

export function Review({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery('GET /approvals/:id', { id }, { live: true })}>
      {(approval) => (
        <Card
          title={titleOf(approval)}
          aside={
            <div className="row">
              <Sandbox of={approval} />
              <Status status={approval.status} />
            </div>
          }
        >
          <div className="padded">
            <p className="muted">
              {KINDS[approval.kind].title} from {approval.advertiserName}, <Time at={approval.createdAt} />
            </p>
            {approval.status !== 'waiting' && <Outcome {...approval} />}
            {approval.warnings.map((warning) => (
              <Notice key={warning} tone="warn">
                {warning}
              </Notice>
            ))}
            <Subject {...approval} />
          </div>
          {approval.status === 'waiting' && (
            <footer className="row end">
              <Decide {...approval} />
            </footer>
          )}
        </Card>
      )}
    </Loaded>
  );
}
