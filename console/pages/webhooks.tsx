import type { ReactNode } from 'react';
import type { Attempt, Delivery } from '../../agent/admin/types.ts';
import { api } from '../api.ts';
import type { Input } from '../api.ts';
import { inWords } from '../format.ts';
import { useFilters } from '../navigation.tsx';
import { Status } from '../parts/badge.tsx';
import { ActionButton } from '../parts/buttons.tsx';
import { DialogButton } from '../parts/dialog.tsx';
import { detail } from '../parts/facts.tsx';
import { Picker, Tabs, titled } from '../parts/filters.tsx';
import { Page } from '../parts/page.tsx';
import { Empty, NoMatches } from '../parts/states.tsx';
import { Listing } from '../parts/table.tsx';
import { Time } from '../parts/time.tsx';
import { useMay } from '../session.ts';
import { usePages } from '../use-query.ts';

const STATES = { '': 'All', pending: 'Pending', delivered: 'Delivered', dead: 'Given up' };

const outcomeOf = ({ httpStatus, error, status }: Attempt): string =>
  httpStatus ? `HTTP ${httpStatus}` : (error ?? inWords(status));

function stateOf({ state, attempts }: Delivery): string {
  if (state === 'dead') return 'given_up';
  return state === 'pending' && attempts.length > 0 ? 'retrying' : state;
}

function Event({ activity: _, ...delivery }: Delivery): ReactNode {
  const title = inWords(delivery.kind.replaceAll('.', ' '));
  return (
    <>
      <DialogButton label={title} look="link" title={title}>
        {() => detail(delivery)}
      </DialogButton>
      <small>{delivery.advertiserId}</small>
    </>
  );
}

export function Webhooks(): ReactNode {
  const [{ state, channel }, setFilters] = useFilters();
  const pages = usePages('GET /webhooks', { state, channel } as Input<'GET /webhooks'>, { live: true });
  const mayRetry = useMay('Admin');
  const none = (
    <Empty icon="send" title="Nothing has been sent yet">
      Buyers get webhooks when they ask for them, and Slack gets messages once notifications.slack is set.
    </Empty>
  );
  return (
    <Page
      title="Webhooks"
      lead="What was sent to buyers and to Slack."
      actions={
        <button type="button" className="button" onClick={pages.reload}>
          Refresh
        </button>
      }
    >
      <div className="filters">
        <Tabs
          label="State"
          value={state}
          options={STATES}
          onChange={(value) => setFilters({ state: value })}
        />
        <Picker
          label="Channel"
          value={channel}
          options={titled(['webhook', 'slack'])}
          onChange={(value) => setFilters({ channel: value })}
        />
      </div>
      <Listing<Delivery>
        label="Webhook deliveries"
        pages={pages}
        keyOf={({ id }) => id}
        empty={state || channel ? <NoMatches /> : none}
        columns={[
          { title: 'Event', cell: (delivery) => <Event {...delivery} /> },
          {
            title: 'To',
            cell: (delivery) => (delivery.channel === 'slack' ? 'Slack' : <code>{delivery.url}</code>),
          },
          { title: 'State', cell: (delivery) => <Status status={stateOf(delivery)} /> },
          {
            title: 'Last attempt',
            cell: ({ attempts }) =>
              attempts.slice(-1).map((last) => `${outcomeOf(last)} (attempt ${attempts.length})`),
          },
          { title: 'Queued', cell: ({ createdAt }) => <Time at={createdAt} /> },
          {
            title: 'Actions',
            cell: ({ id, state: now }) =>
              mayRetry &&
              now === 'dead' && (
                <ActionButton
                  className="small"
                  success="It will be sent again."
                  act={() => api('POST /webhooks/:id/retry', { id })}
                >
                  Retry
                </ActionButton>
              ),
          },
        ]}
      />
    </Page>
  );
}
