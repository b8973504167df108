import type { Address } from '../../stellar/address.ts';
import type { Operation, PoolChange } from '../transaction.ts';
import type { AddEffect, AssetAmount } from './effect.ts';

export function addTradeEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  for (const claim of operation.claims) {
    const { maker, offerId } = claim;
    const sold = { asset: claim.assetSold, amount: claim.amountSold };
    const bought = { asset: claim.assetBought, amount: claim.amountBought };
    if (offerId !== null) {
      add('trade', source, { seller: maker, offerId, sold: bought, bought: sold });
      add('trade', maker, { seller: source, offerId, sold, bought });
      continue;
    }
    const pool = operation.poolChange(maker)?.pool;
    if (pool) add('liquidity_pool_trade', source, { pool, sold, bought });
  }
}

/** What went into the pool (`sign` 1) or came out of it (`sign` -1). */
export function reservesMoved({ pool, reserveA, reserveB }: PoolChange, sign: bigint): AssetAmount[] {
  const { assetA, assetB } = pool.body.value.params;
  return [
    { asset: assetA, amount: sign * reserveA },
    { asset: assetB, amount: sign * reserveB },
  ];
}

export function addPoolMovement(operation: Operation, poolId: Address, add: AddEffect): void {
  const change = operation.poolChange(poolId);
  if (!change) return;
  const deposit = operation.body.type === 'liquidityPoolDeposit';
  const sign = deposit ? 1n : -1n;
  add(deposit ? 'liquidity_pool_deposited' : 'liquidity_pool_withdrew', operation.source, {
    pool: change.pool,
    reserves: reservesMoved(change, sign),
    shares: sign * change.shares,
  });
}
