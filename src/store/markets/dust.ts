import type { Trade } from '../../ingest/normalize/trades.ts';
import { BASIS_POINTS } from '../../markets/entries.ts';

const WHOLE = BigInt(BASIS_POINTS);
/** Horizon's default. It calls the unit basis points, but its arithmetic gives percent. */
const SLIPPAGE_LIMIT_PERCENT = 1000n;

/**
 * Whether a pool swap is so small that rounding, and not the pool, set its price. This is Horizon's
 * "rounding slippage", on the reserves from before the operation.
 */
export function isDust({ operation, claim }: Trade): boolean {
  if (claim.offerId !== null) return false;
  // Rounding a payout down loses under 100% of it, so only a cost can reach the limit.
  if (operation.body.type !== 'pathPaymentStrictReceive') return claim.amountSold === 0n;
  const change = operation.poolChange(claim.maker);
  if (!change) return false;
  const { params, reserveA, reserveB } = change.pool.body.value;
  const [a, b] = [reserveA - change.reserveA, reserveB - change.reserveB];
  const [reserveIn, reserveOut] = claim.assetBought === params.assetA ? [a, b] : [b, a];
  if (claim.amountSold >= reserveOut) return true;

  const dividend = WHOLE * reserveIn * claim.amountSold;
  const divisor = (reserveOut - claim.amountSold) * (WHOLE - BigInt(params.fee));
  const exactCost = (WHOLE * dividend) / divisor;
  const roundedCost = WHOLE * ((dividend + divisor - 1n) / divisor);
  return 100n * (roundedCost - exactCost) >= SLIPPAGE_LIMIT_PERCENT * exactCost;
}
