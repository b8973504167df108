import type { Address } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import type { AddEffect } from '../rows/effect-row.ts';
import { type AmountJson, amountJson, poolJson } from '../rows/values.ts';
import type { Operation, PoolChange } from '../transaction.ts';

export function addTradeEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  for (const claim of operation.claims) {
    const { maker } = claim;
    const offerId = claim.offerId?.toString() ?? null;
    const sold = amountJson({ asset: claim.assetSold, amount: claim.amountSold });
    const bought = amountJson({ asset: claim.assetBought, amount: claim.amountBought });
    if (offerId !== null) {
      add('TRADE', source, { seller: maker, offerId, sold: bought, bought: sold });
      add('TRADE', maker, { seller: source, offerId, sold, bought });
      continue;
    }
    const pool = operation.poolChange(maker)?.pool;
    if (pool) add('LIQUIDITY_POOL_TRADE', source, { pool: poolJson(pool), sold, bought });
  }
}

/** What went into the pool (`sign` 1) or came out of it (`sign` -1). */
function reservesMoved({ pool, reserveA, reserveB }: PoolChange, sign: bigint): AmountJson[] {
  const { assetA, assetB } = pool.body.value.params;
  return [
    { asset: assetA, amount: sign * reserveA },
    { asset: assetB, amount: sign * reserveB },
  ].map(amountJson);
}

export function addPoolMovement(operation: Operation, poolId: Address, add: AddEffect): void {
  const change = operation.poolChange(poolId);
  if (!change) return;
  const deposit = operation.body.type === 'liquidityPoolDeposit';
  const sign = deposit ? 1n : -1n;
  add(deposit ? 'LIQUIDITY_POOL_DEPOSITED' : 'LIQUIDITY_POOL_WITHDREW', operation.source, {
    pool: poolJson(change.pool),
    reserves: reservesMoved(change, sign),
    shares: formatAmount(sign * change.shares),
  });
}
