import type { Address } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { keys } from '../ledger/entries.ts';
import { emitMovement } from '../ledger/events.ts';
import type { LedgerState } from '../ledger/state.ts';
import { poolId } from '../names.ts';
import { addBalance, canReceive, canSend, debit } from './holdings.ts';
import type { Order } from './order-book.ts';
import { divideUp, min } from './rounding.ts';

const BASIS_POINTS = 10_000n;

/** The trade that the pair's pool would make, if it can serve the whole order. */
export function quotePool(
  state: LedgerState,
  { selling, buying, limits, rounding }: Order,
): xdr.ClaimLiquidityAtom | null {
  const pool = state.get(keys.liquidityPool(poolId(selling, buying)));
  if (!pool?.reserveA || !pool.reserveB) return null;
  const [x, y] =
    pool.params.assetA === selling ? [pool.reserveA, pool.reserveB] : [pool.reserveB, pool.reserveA];
  const kept = BASIS_POINTS - BigInt(pool.params.fee);
  let { send: amountBought, receive: amountSold } = limits;
  if (rounding === 'strictSend')
    amountSold = (kept * y * amountBought) / (BASIS_POINTS * x + kept * amountBought);
  else if (amountSold < y) amountBought = divideUp(BASIS_POINTS * x * amountSold, kept * (y - amountSold));
  else return null;
  if (amountSold === 0n || x + amountBought > MAX_INT64) return null;
  return {
    liquidityPoolId: pool.liquidityPoolId,
    assetSold: buying,
    amountSold,
    assetBought: selling,
    amountBought,
  };
}

export function swapInPool(state: LedgerState, trade: xdr.ClaimLiquidityAtom): void {
  const pool = state.edit(keys.liquidityPool(trade.liquidityPoolId));
  const sellsA = pool.params.assetA === trade.assetSold;
  pool.reserveA += sellsA ? -trade.amountSold : trade.amountBought;
  pool.reserveB += sellsA ? trade.amountBought : -trade.amountSold;
}

function squareRoot(value: bigint): bigint {
  let root = value;
  for (let next = (root + 1n) / 2n; next < root; next = (root + value / root) / 2n) root = next;
  return root;
}

export function depositInPool(context: Context, op: xdr.LiquidityPoolDepositOp): void {
  const { state, source } = context;
  const to = op.liquidityPoolId;
  if (!state.get(keys.trustline(source, to))) fail('NoTrust');
  const pool = state.edit(keys.liquidityPool(to));
  const { totalPoolShares: total, reserveA, reserveB } = pool;
  const shares = total
    ? min((total * op.maxAmountA) / reserveA, (total * op.maxAmountB) / reserveB)
    : squareRoot(op.maxAmountA * op.maxAmountB);
  const a = total ? divideUp(shares * reserveA, total) : op.maxAmountA;
  const b = total ? divideUp(shares * reserveB, total) : op.maxAmountB;

  for (const [asset, amount] of [
    [pool.params.assetA, a],
    [pool.params.assetB, b],
  ] as const) {
    debit(state, source, asset, amount);
    emitMovement(context, { asset, from: source, to, amount });
  }
  const tooLow = a * BigInt(op.minPrice.d) < b * BigInt(op.minPrice.n);
  const tooHigh = a * BigInt(op.maxPrice.d) > b * BigInt(op.maxPrice.n);
  if (shares === 0n || tooLow || tooHigh) fail('BadPrice');
  if (canReceive(state, source, to) < shares) fail('LineFull');
  if (reserveA + a > MAX_INT64 || reserveB + b > MAX_INT64 || total + shares > MAX_INT64) fail('PoolFull');
  addBalance(state, source, to, shares);
  pool.reserveA += a;
  pool.reserveB += b;
  pool.totalPoolShares += shares;
}

/** Burns an account's shares, and returns what they were worth in each asset. */
export function redeemShares(
  state: LedgerState,
  holder: Address,
  id: Address,
  shares: bigint,
): [AssetId, bigint][] {
  const pool = state.edit(keys.liquidityPool(id));
  const a = (shares * pool.reserveA) / pool.totalPoolShares;
  const b = (shares * pool.reserveB) / pool.totalPoolShares;
  addBalance(state, holder, id, -shares);
  pool.reserveA -= a;
  pool.reserveB -= b;
  pool.totalPoolShares -= shares;
  return [
    [pool.params.assetA, a],
    [pool.params.assetB, b],
  ];
}

export function withdrawFromPool(context: Context, op: xdr.LiquidityPoolWithdrawOp): void {
  const { state, source } = context;
  const from = op.liquidityPoolId;
  if (!state.get(keys.trustline(source, from))) fail('NoTrust');
  if (canSend(state, source, from) < op.amount) fail('Underfunded');
  for (const [i, [asset, amount]] of redeemShares(state, source, from, op.amount).entries()) {
    if (amount < (i === 0 ? op.minAmountA : op.minAmountB)) fail('UnderMinimum');
    if (canReceive(state, source, asset) < amount) fail('LineFull');
    addBalance(state, source, asset, amount);
    emitMovement(context, { asset, from, to: source, amount });
  }
}
