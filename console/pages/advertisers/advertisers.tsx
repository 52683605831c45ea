import type { ReactNode } from 'react';
import type { ListedAdvertiser } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import { TextField } from '../../forms/field.tsx';
import { Link, navigate, useFilters } from '../../navigation.tsx';
import { Sandbox, Source, Status } from '../../parts/badge.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { Search } from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Empty, NoMatches } from '../../parts/states.tsx';
import { Listing } from '../../parts/table.tsx';
import { useMay } from '../../session.ts';
import { usePages } from '../../use-query.ts';
import { readCreditLimits, writeCreditLimits } from './credit-limits.ts';

export function AdvertiserFields({ name, adServerId, creditLimits }: Partial<ListedAdvertiser>): ReactNode {
  return (
    <>
      <TextField label="Name" name="name" required defaultValue={name} />
      <TextField
        label="Ad server ID"
        name="adServerId"
        defaultValue={adServerId}
        hint="The advertiser's id on your ad server, if it has one there."
      />
      <TextField
        label="Credit limits"
        name="creditLimits"
        defaultValue={writeCreditLimits(creditLimits)}
        hint="The most that it may commit in each currency, such as 50000 USD; 20000 EUR. Empty: no limit."
      />
    </>
  );
}

export const AdvertiserBadges = ({ of }: { of: ListedAdvertiser }): ReactNode => (
  <div className="row">
    <Status status={of.disabled ? 'disabled' : 'active'} />
    <Sandbox of={of} />
  </div>
);

async function create({ sandbox, creditLimits, ...fields }: Partial<Record<string, string>>): Promise<void> {
  const { id } = await api('POST /advertisers', {
    ...fields,
    sandbox: sandbox !== undefined,
    creditLimits: readCreditLimits(creditLimits),
  });
  navigate(`/advertisers/${id}`);
}

export function Advertisers(): ReactNode {
  const [{ search }, setFilters] = useFilters();
  const pages = usePages('GET /advertisers', { search });
  const add = useMay('Admin') && (
    <FormButton
      label="New advertiser"
      look="button primary"
      title="New advertiser"
      submit="Add advertiser"
      onSubmit={create}
    >
      <AdvertiserFields />
      <TextField
        label="ID"
        name="id"
        required
        hint="Letters, digits, dots, dashes and underscores. It cannot be changed later."
      />
      <label className="check">
        <input type="checkbox" name="sandbox" />
        Sandbox only: nothing reaches the ad server
      </label>
    </FormButton>
  );
  return (
    <Page title="Advertisers" lead="Who may buy, and with which tokens." actions={add}>
      <div className="filters">
        <Search
          label="Search advertisers"
          value={search}
          onChange={(value) => setFilters({ search: value })}
        />
      </div>
      <Listing<ListedAdvertiser>
        label="Advertisers"
        pages={pages}
        keyOf={({ id }) => id}
        empty={
          search ? (
            <NoMatches />
          ) : (
            <Empty icon="building" title="No advertisers yet">
              Add one, and issue a token for its buying agent.
            </Empty>
          )
        }
        columns={[
          {
            title: 'Advertiser',
            cell: ({ id, name }) => (
              <>
                <Link to={`/advertisers/${id}`}>{name}</Link>
                <small>{id}</small>
              </>
            ),
          },
          { title: 'Status', cell: (advertiser) => <AdvertiserBadges of={advertiser} /> },
          { title: 'Ad server ID', cell: ({ adServerId }) => (adServerId ? <code>{adServerId}</code> : '–') },
          { title: 'Managed in', cell: (advertiser) => <Source of={advertiser} /> },
        ]}
      />
    </Page>
  );
}
