// The forms that values take in `details`. Amounts have seven places, and 64-bit numbers are strings.
import type { Address } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';

export type AmountJson = { asset: AssetId; amount: string };

export function amountJson({ asset, amount }: { asset: AssetId; amount: bigint }): AmountJson {
  return { asset, amount: formatAmount(amount) };
}

export type PoolJson = {
  id: Address;
  feeBp: number;
  totalTrustlines: string;
  totalShares: string;
  reserves: AmountJson[];
};

export function poolJson({ liquidityPoolId, body: { value: pool } }: xdr.LiquidityPoolEntry): PoolJson {
  return {
    id: liquidityPoolId,
    feeBp: pool.params.fee,
    totalTrustlines: pool.poolSharesTrustLineCount.toString(),
    totalShares: formatAmount(pool.totalPoolShares),
    reserves: [
      amountJson({ asset: pool.params.assetA, amount: pool.reserveA }),
      amountJson({ asset: pool.params.assetB, amount: pool.reserveB }),
    ],
  };
}

/** Early protocols took any 32-bit number as a weight or a threshold, which can be more than an `Int` holds. */
export function asWeight(value: number | null | undefined): number | null {
  return value === null || value === undefined ? null : Math.min(value, 2 ** 31 - 1);
}
