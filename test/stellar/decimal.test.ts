import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { amountOf, Decimal, decimalOf, wholeOf } from '../../src/models/decimal.ts';
import { formatAmount } from '../../src/stellar/amount.ts';

const nearPowersOfTen = fc
  .tuple(fc.bigInt(-12n, 12n), fc.bigInt(0n, 38n), fc.bigInt(-1n, 1n))
  .map(([digits, zeros, off]) => digits * 10n ** zeros + off);

test('a Decimal made from units is the one that parsing gives', async () => {
  const units = fc.oneof(nearPowersOfTen, fc.bigInt(0n, 10n ** 8n), fc.bigInt(0n, 10n ** 15n));
  await fc.assert(
    fc.asyncProperty(units, async (value) => {
      expect(Object.entries(amountOf(value))).toEqual(Object.entries(new Decimal(formatAmount(value))));
      expect(Object.entries(decimalOf(value))).toEqual(Object.entries(new Decimal(value.toString())));
      expect(wholeOf(decimalOf(value))).toBe(value);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
