import { unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { sha256 } from '../stellar/network.ts';
import { encodeStrkey } from '../stellar/strkey.ts';
import * as xdr from '../stellar/xdr.ts';
import { changesOfType, sortedByKey } from './entry-change.ts';
import type { Operation } from './transaction.ts';

export interface RevokedReserve {
  asset: AssetId;
  amount: bigint;
  /** Null where the holder issues the asset, or the amount is zero. */
  balance: xdr.ClaimableBalanceEntry | null;
}

export interface Revocation {
  pool: xdr.LiquidityPoolEntry;
  shares: bigint;
  reserves: RevokedReserve[];
}

/** Revoking a trustline redeems its owner's shares in each pool of that asset into claimable balances. */
export function revocationsOf(operation: Operation): Revocation[] {
  const { transaction, changes } = operation;
  const balances = changesOfType(changes, 'claimableBalance').map((change) => change.latest);

  return sortedByKey(changesOfType(changes, 'liquidityPool')).map(({ latest: { liquidityPoolId } }) => {
    const { pool, reserveA, reserveB, shares } = operation.poolChange(liquidityPoolId)!;
    const reserve = (asset: AssetId, amount: bigint): RevokedReserve => {
      const preimage = xdr.encode(xdr.HashIdPreimage, {
        type: 'envelopeTypePoolRevokeOpId',
        value: {
          sourceAccount: unmuxed(transaction.source),
          seqNum: transaction.inner.tx.seqNum,
          opNum: operation.index,
          liquidityPoolId,
          asset,
        },
      });
      const id = encodeStrkey('B', Buffer.concat([Buffer.alloc(1), sha256(preimage)]));
      return { asset, amount, balance: balances.find(({ balanceId }) => balanceId === id) ?? null };
    };
    const { assetA, assetB } = pool.body.value.params;
    return { pool, shares: -shares, reserves: [reserve(assetA, -reserveA), reserve(assetB, -reserveB)] };
  });
}
