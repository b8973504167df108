// Prisma Client gives `numeric` columns as Decimals. Rows that are derived hold the same class.
import { Decimal } from '@prisma/client/runtime/index-browser';
import { formatAmount } from '../stellar/amount.ts';

export { Decimal };

/** Stroops as an amount of the asset, with seven places. */
export function amountOf(stroops: bigint): Decimal {
  return new Decimal(formatAmount(stroops));
}

export function decimalOf(whole: bigint): Decimal {
  return new Decimal(whole.toString());
}

export function wholeOf(value: Decimal): bigint {
  return BigInt(value.toFixed());
}
