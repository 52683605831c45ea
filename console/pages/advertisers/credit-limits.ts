import type { ListedAdvertiser } from '../../../agent/admin/types.ts';

type CreditLimits = NonNullable<ListedAdvertiser['creditLimits']>;

export const writeCreditLimits = (limits: CreditLimits = []): string =>
  limits.map(({ amount, currency }) => `${amount} ${currency}`).join('; ');

/** No separator of thousands is read, since "50.000" and "50,000" mean different sums in different countries. */
export function readCreditLimits(text = ''): CreditLimits {
  const parts = text.split(';').map((part) => part.trim());
  return parts.filter(Boolean).map((part) => {
    const [, amount, currency] = /^(\d+(?:\.\d{1,2})?)\s*([a-z]{3})$/i.exec(part) ?? [];
    if (!amount || !currency) throw new Error(`Write a credit limit such as 50000 USD, not "${part}".`);
    return { amount: Number(amount), currency: currency.toUpperCase() };
  });
}
