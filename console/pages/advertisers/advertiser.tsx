import type { ReactNode } from 'react';
import type { AccountView, ListedAdvertiser } from '../../../agent/admin/types.ts';
import { api, queryString } from '../../api.ts';
import type { Input } from '../../api.ts';
import { SelectField } from '../../forms/field.tsx';
import { Link } from '../../navigation.tsx';
import { Sandbox, Status } from '../../parts/badge.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { titled } from '../../parts/filters.tsx';
import { DetailPage, Page } from '../../parts/page.tsx';
import { DeclaredInYaml, Empty } from '../../parts/states.tsx';
import { Listing } from '../../parts/table.tsx';
import { useMay } from '../../session.ts';
import { usePages, useQuery } from '../../use-query.ts';
import { AdvertiserBadges, AdvertiserFields } from './advertisers.tsx';
import { readCreditLimits, writeCreditLimits } from './credit-limits.ts';
import { Tokens } from './tokens.tsx';

const BACK = { to: '/advertisers', title: 'Advertisers' };
const SET_STATUS = 'PATCH /advertisers/:advertiserId/accounts/:id';

function Accounts({ advertiserId }: { advertiserId: string }): ReactNode {
  const mayChange = useMay('Admin');
  const change = ({ id, name, status }: AccountView): ReactNode =>
    mayChange &&
    !['closed', 'rejected'].includes(status) && (
      <FormButton
        label="Change status"
        look="button small"
        title={name}
        submit="Save"
        onSubmit={(values) => api(SET_STATUS, { ...values, advertiserId, id } as Input<typeof SET_STATUS>)}
      >
        <SelectField
          label="Status"
          name="status"
          defaultValue={status}
          hint="Only an active account can commit more money. Closing and rejecting are final."
          options={titled(
            status === 'pending_approval'
              ? ['active', 'rejected']
              : ['active', 'payment_required', 'suspended', 'closed'],
          )}
        />
      </FormButton>
    );
  return (
    <Listing<AccountView>
      title="Accounts"
      label="Accounts"
      pages={usePages('GET /advertisers/:advertiserId/accounts', { advertiserId })}
      keyOf={({ id }) => id}
      empty={
        <Empty icon="building" title="No accounts yet">
          The buyer opens one for each brand that it buys for.
        </Empty>
      }
      columns={[
        {
          title: 'Account',
          cell: ({ id, name }) => (
            <>
              <strong>{name}</strong>
              <small>{id}</small>
            </>
          ),
        },
        {
          title: 'Status',
          cell: (account) => (
            <div className="row">
              <Status status={account.status} />
              <Sandbox of={account} />
            </div>
          ),
        },
        { title: 'Actions', cell: change },
      ]}
    />
  );
}

function Actions(advertiser: ListedAdvertiser): ReactNode {
  const { id, name, disabled, source } = advertiser;
  const verb = disabled ? 'Enable' : 'Disable';
  return (
    <>
      <Link className="button" to={`/media-buys${queryString({ advertiserId: id })}`}>
        Media buys
      </Link>
      <Link className="button" to={`/audit${queryString({ principal: `advertiser:${id}` })}`}>
        Activity
      </Link>
      {useMay('Admin') && source === 'console' && (
        <>
          <FormButton
            label="Edit"
            title={`Edit ${name}`}
            submit="Save"
            onSubmit={(values) =>
              api('PATCH /advertisers/:id', {
                adServerId: null,
                ...values,
                id,
                creditLimits: readCreditLimits(values.creditLimits),
              })
            }
          >
            <AdvertiserFields {...advertiser} />
          </FormButton>
          <FormButton
            label={verb}
            look={disabled ? 'button' : 'button danger'}
            title={`${verb} ${name}`}
            submit={verb}
            danger={!disabled}
            onSubmit={() => api('PATCH /advertisers/:id', { id, disabled: !disabled })}
          >
            <p>
              {disabled
                ? 'Its active tokens work again.'
                : 'All its tokens are refused. Its buys go on serving.'}
            </p>
          </FormButton>
        </>
      )}
    </>
  );
}

export function Advertiser({ id }: { id: string }): ReactNode {
  return (
    <DetailPage noun="Advertiser" back={BACK} query={useQuery('GET /advertisers/:id', { id })}>
      {(advertiser) => (
        <Page
          title={advertiser.name}
          back={BACK}
          lead={[
            id,
            advertiser.adServerId && `${advertiser.adServerId} on the ad server`,
            advertiser.creditLimits?.length && `Credit limit ${writeCreditLimits(advertiser.creditLimits)}`,
          ]
            .filter(Boolean)
            .join(' · ')}
          badges={<AdvertiserBadges of={advertiser} />}
          actions={<Actions {...advertiser} />}
        >
          {advertiser.source === 'yaml' ? (
            <DeclaredInYaml>Its token is in a Kubernetes Secret.</DeclaredInYaml>
          ) : (
            <Tokens advertiserId={id} />
          )}
          <Accounts advertiserId={id} />
        </Page>
      )}
    </DetailPage>
  );
}
