/** An exact amount: a decimal string of at most six places, so that it survives JSON and `numeric`. */
export interface Money {
  amount: string;
  currency: string;
}

const PLACES = 6;
const MICROS = 1_000_000n;

export function toMicros({ amount }: Money): bigint {
  const match = /^(-?)(\d+)(?:\.(\d{1,6})0*)?$/.exec(amount);
  if (!match) throw new RangeError(`${amount} is not a decimal of at most ${PLACES} places.`);
  const [, sign, units = '0', fraction = ''] = match;
  return BigInt(`${sign}${units}${fraction.padEnd(PLACES, '0')}`);
}

export function fromMicros(micros: bigint, currency: string): Money {
  const size = micros < 0n ? -micros : micros;
  const fraction = (size % MICROS).toString().padStart(PLACES, '0').replace(/0+$/, '');
  return { amount: `${micros < 0n ? '-' : ''}${size / MICROS}${fraction && `.${fraction}`}`, currency };
}

/** A number is taken as the decimal that was written, rounded to six places. */
export function money(amount: number | string, currency: string): Money {
  const written = String(amount);
  const decimal = /^-?\d+(\.\d{1,6}0*)?$/.test(written) ? written : Number(amount).toFixed(PLACES);
  return fromMicros(toMicros({ amount: decimal, currency }), currency);
}

/** For the wire, which carries JSON numbers. Never compute with the result. */
export const toNumber = ({ amount }: Money): number => Number(amount);

export const formatMoney = ({ amount, currency }: Money): string => `${amount} ${currency}`;

function microsIn(currency: string, value: Money): bigint {
  if (value.currency !== currency) throw new RangeError(`Cannot mix ${currency} and ${value.currency}.`);
  return toMicros(value);
}

export function sum(values: Money[], currency: string): Money {
  return fromMicros(
    values.reduce((total, value) => total + microsIn(currency, value), 0n),
    currency,
  );
}

export const subtract = (a: Money, b: Money): Money =>
  fromMicros(toMicros(a) - microsIn(a.currency, b), a.currency);

/** Negative when `a` is less, zero when equal, positive when more. */
export const compare = (a: Money, b: Money): number =>
  Math.sign(Number(toMicros(a) - microsIn(a.currency, b)));

/** `value` × `numerator` ÷ `denominator`, rounded towards zero. Both are integers. */
export function scale(value: Money, numerator: number | bigint, denominator: number | bigint = 1): Money {
  return fromMicros((toMicros(value) * BigInt(numerator)) / BigInt(denominator), value.currency);
}

/** The whole units that a budget buys, when `price` pays for `per` of them. Never more than it can pay for. */
export function unitsFor(budget: Money, price: Money, per = 1): number {
  const each = microsIn(budget.currency, price);
  return each === 0n ? 0 : Number((toMicros(budget) * BigInt(per)) / each);
}

const coins = new Map<string, bigint>();

/** The currency's smallest unit, in millionths. */
function coinOf(currency: string): bigint {
  if (!coins.has(currency)) {
    const format = new Intl.NumberFormat('en', { style: 'currency', currency });
    coins.set(currency, 10n ** BigInt(PLACES - (format.resolvedOptions().maximumFractionDigits ?? 2)));
  }
  return coins.get(currency)!;
}

/** Down to what can be paid. */
export function toWholeCoins(value: Money): Money {
  const coin = coinOf(value.currency);
  return fromMicros((toMicros(value) / coin) * coin, value.currency);
}

export const upToWholeCoins = (value: Money): Money =>
  toWholeCoins(fromMicros(toMicros(value) + coinOf(value.currency) - 1n, value.currency));

export const larger = (a: Money, b: Money): Money => (compare(a, b) < 0 ? b : a);

export const smaller = (a: Money, b: Money): Money => (compare(a, b) > 0 ? b : a);

/** Splits a total by weight into parts that add up to it exactly, in steps of the currency's smallest coin. */
export function allocate(total: Money, weights: number[]): Money[] {
  const coin = coinOf(total.currency);
  const shares = weights.map((weight) => BigInt(Math.round(weight * 1e6)));
  const whole = shares.reduce((a, b) => a + b, 0n);
  const parts = shares.map((share) => ((toMicros(total) * share) / whole / coin) * coin);
  const left = toMicros(total) - parts.reduce((a, b) => a + b, 0n);
  const largest = weights.indexOf(Math.max(...weights));
  return parts.map((part, index) => fromMicros(index === largest ? part + left : part, total.currency));
}
