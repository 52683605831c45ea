import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { moneyText } from '../../format.ts';
import { ReasonField, SelectField, TextField } from '../../forms/field.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { Card } from '../../parts/page.tsx';
import { Time } from '../../parts/time.tsx';
import { useMay } from '../../session.ts';
import type { Buy } from './media-buy.tsx';

function PostCredit({ id, packages, budget }: Buy): ReactNode {
  if (!useMay('Admin')) return null;
  return (
    <FormButton
      label="Post a credit"
      look="button small"
      title="Take an amount off what is owed"
      submit="Post credit"
      onSubmit={({ packageId = '', amount, reason }) =>
        api('POST /media-buys/:id/adjustments', { id, packageId, amount: Number(amount), reason })
      }
    >
      <p>The buyer's reports show less spend. It cannot be undone, and it buys no more delivery.</p>
      <SelectField
        label="Package"
        name="packageId"
        options={packages.map((pkg): [string, string] => [pkg.id, pkg.productName])}
      />
      <TextField
        label={`Credit in ${budget.currency}`}
        name="amount"
        type="number"
        min={0}
        step="any"
        required
      />
      <ReasonField />
    </FormButton>
  );
}

/** Each fall in what the buyer owes. */
export function Entries(buy: Buy): ReactNode {
  const { entries, packages, spend, makeBelieve } = buy;
  if (makeBelieve || (entries.length === 0 && !Number(spend?.amount))) return null;
  return (
    <Card title="Credits and restatements" aside={<PostCredit {...buy} />}>
      {entries.length === 0 ? (
        <p className="padded muted">There have been none.</p>
      ) : (
        <ol className="list" aria-label="Credits and restatements">
          {entries.map(({ at, packageId, day, amount, reason }) => (
            <li key={`${at} ${packageId} ${day}`} className="item">
              <div>
                <p>
                  {moneyText(amount, 'coins')}: {reason ?? `${day} was restated`}
                </p>
                <small>
                  <Time at={at} /> · {packages.find(({ id }) => id === packageId)?.productName}
                </small>
              </div>
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
}
