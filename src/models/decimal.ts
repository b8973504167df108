// Prisma Client gives `numeric` columns as Decimals. Rows that are derived hold the same class.
import { Decimal } from '@prisma/client/runtime/index-browser';
import { formatAmount } from '../stellar/amount.ts';

export { Decimal };

/** A Decimal's digits `d` are in base 10^7, counted from the point, and `e` is the power of ten of the first. */
const BASE = 10_000_000;
const TWO_DIGITS = BigInt(BASE * BASE);

/**
 * `units` divided by 10^7 `shift` times. Up to 14 decimal digits are whole numbers that a double holds exactly, and are
 * set directly: parsing their text took a twentieth of the time that decoding a ledger does.
 */
function scaled(units: bigint, shift: 0 | 1): Decimal {
  if (units <= 0n || units >= TWO_DIGITS) return new Decimal(formatAmount(units, 7 * shift));
  const whole = Number(units);
  const low = whole % BASE;
  const high = (whole - low) / BASE;
  let exponent = (high > 0 ? 7 : 0) - 7 * shift;
  for (let first = high || low; first >= 10; first = (first - (first % 10)) / 10) exponent++;
  const decimal: { d: number[]; e: number } = new Decimal(1);
  decimal.d = high === 0 ? [low] : low === 0 ? [high] : [high, low];
  decimal.e = exponent;
  return decimal as Decimal;
}

/** Stroops as an amount of the asset, with seven places. */
export function amountOf(stroops: bigint): Decimal {
  return scaled(stroops, 1);
}

export function decimalOf(whole: bigint): Decimal {
  return scaled(whole, 0);
}

export function wholeOf(value: Decimal): bigint {
  const { d, e, s } = value;
  if (s < 0 || e >= 14) return BigInt(value.toFixed());
  return BigInt(e < 7 ? d[0]! : d[0]! * BASE + (d[1] ?? 0));
}
