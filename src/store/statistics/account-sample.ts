// Distinct accounts cannot be added up across batches, and a row for each would cost a tenth of what history does.
// So a period keeps only the lowest values that its accounts map to, which merge in any order. Until the sample is
// full its size is the count; from then on its highest value gives an estimate, with a standard error of 2.2%.
// The column `active_account_count` has these numbers too.
import type { Address } from '../../stellar/address.ts';

export const SAMPLE_SIZE = 2048;

/** 50 bits from the middle of the key, since people choose how their addresses begin and end. */
export function sampleValue(account: Address): number {
  let value = 0;
  for (let i = 20; i < 30; i++) {
    const code = account.charCodeAt(i);
    // Base32: A to Z, then 2 to 7.
    value = 32 * value + (code >= 65 ? code - 65 : code - 24);
  }
  return value;
}

export function lowestValues(values: ReadonlySet<number>): number[] {
  return Array.from(Float64Array.from(values).sort().subarray(0, SAMPLE_SIZE));
}
