import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { inWords } from '../../format.ts';
import { SelectField, TextField } from '../../forms/field.tsx';
import { FormButton } from '../../parts/dialog.tsx';
import { useMay } from '../../session.ts';
import type { Buy } from './media-buy.tsx';

const OPTIONAL_COUNTS = ['clicks', 'views', 'completedViews', 'viewableImpressions', 'grps'];

/** For an ad server that has no API to read reports from. */
export function EnterDelivery({ id, packages, budget, delivery }: Buy): ReactNode {
  function save({
    packageId = '',
    day = '',
    impressions,
    spend,
    ...counts
  }: Partial<Record<string, string>>): Promise<unknown> {
    const numbers = Object.fromEntries(Object.entries(counts).map(([name, value]) => [name, Number(value)]));
    const row = { ...numbers, packageId, day, impressions: Number(impressions), spend: Number(spend) };
    return api('PUT /media-buys/:id/delivery', { id, rows: [row] });
  }
  if (!useMay('Approver')) return null;
  const options = packages.map((pkg): [string, string] => [pkg.id, `${pkg.productName} (${pkg.adServerId})`]);
  return (
    <FormButton
      label="Enter delivery"
      look="button small"
      title="Enter a day's delivery"
      submit="Save"
      onSubmit={save}
    >
      <p>
        These figures replace any that were entered for that package and day. The buyer sees them in reports.
      </p>
      <div className="fields">
        <SelectField label="Package" name="packageId" options={options} />
        <TextField label="Day" name="day" type="date" required defaultValue={delivery.days.at(-1)?.day} />
        <TextField label="Impressions" name="impressions" type="number" min={0} required />
        <TextField
          label={`Spend in ${budget.currency}`}
          name="spend"
          type="number"
          min={0}
          step="any"
          required
        />
        {OPTIONAL_COUNTS.map((name) => (
          <TextField key={name} label={inWords(name)} name={name} type="number" min={0} step="any" />
        ))}
      </div>
    </FormButton>
  );
}
