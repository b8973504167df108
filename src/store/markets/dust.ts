import type { Trade } from '../../normalize/trades.ts';
import { BASIS_POINTS } from '../../markets/entries.ts';

const WHOLE = BigInt(BASIS_POINTS);
/** In percent: rounding has doubled the cost. */
const DISTORTING_SLIPPAGE = 100n;
/** Horizon's default limit. It calls the unit basis points, but its arithmetic gives percent. */
const IGNORED_SLIPPAGE = 1000n;

/** What a trade adds to a candle: everything, only its count and volume, or nothing. */
export type Weight = 'full' | 'dust' | 'none';

/**
 * A pool swap can be so small that rounding, and not the pool, sets its price. The measure of that is
 * Horizon's "rounding slippage", on the reserves from before the operation.
 */
export function weightOf({ operation, claim }: Trade): Weight {
  if (claim.offerId !== null) return 'full';
  // Rounding a payout down loses under 100% of it, so only a cost can reach the limits.
  if (operation.body.type !== 'pathPaymentStrictReceive') return claim.amountSold === 0n ? 'none' : 'full';
  const change = operation.poolChange(claim.maker);
  if (!change) return 'full';
  const { params, reserveA, reserveB } = change.pool.body.value;
  const [a, b] = [reserveA - change.reserveA, reserveB - change.reserveB];
  const [reserveIn, reserveOut] = claim.assetBought === params.assetA ? [a, b] : [b, a];
  if (claim.amountSold >= reserveOut) return 'none';

  const dividend = WHOLE * reserveIn * claim.amountSold;
  const divisor = (reserveOut - claim.amountSold) * (WHOLE - BigInt(params.fee));
  const exactCost = (WHOLE * dividend) / divisor;
  const roundedCost = WHOLE * ((dividend + divisor - 1n) / divisor);
  // Horizon's division by zero gives zero, so it counts these, the smallest of all.
  if (exactCost === 0n) return 'dust';
  const slippage = (100n * (roundedCost - exactCost)) / exactCost;
  if (slippage >= IGNORED_SLIPPAGE) return 'none';
  return slippage >= DISTORTING_SLIPPAGE ? 'dust' : 'full';
}
