// Floating-point bounds on `exchange`, for pruning only. They err on the taker's side.
//
// A search runs from the asset whose amount is fixed. Its score at an asset is the amount held there (strict
// send) or minus the amount needed there (strict receive), so that more is better in both.
import { BASIS_POINTS } from './entries.ts';
import { MAX_CROSSINGS, type Taker } from './exchange.ts';
import type { Edge } from './topology.ts';

export const UNREACHABLE = -Infinity;

/** Several times the rounding error of a sum over `MAX_CROSSINGS` offers. */
const SLACK = 1e-12;

/** An upper bound on the score after crossing the edge, for a route that arrives with at most `score`. */
export function boundScore(taker: Taker, edge: Edge, score: number): number {
  if (score === UNREACHABLE) return score;
  if (taker.strictSend) {
    const paid = score * (1 + SLACK);
    const received = Math.max(walkBook(taker, edge, paid), mostFromPool(edge, paid));
    const bound = Math.floor(received * (1 + SLACK));
    return bound > 0 ? bound : UNREACHABLE;
  }
  const received = -score * (1 - SLACK);
  const paid = Math.min(walkBook(taker, edge, received), leastToPool(edge, received));
  return Math.floor(-paid * (1 - SLACK));
}

/** What the book gives for the fixed amount of a strict send, or takes for that of a strict receive. */
function walkBook(taker: Taker, edge: Edge, fixed: number): number {
  const { table, strictSend, sender } = taker;
  let left = fixed;
  let total = 0;
  let crossings = 0;
  for (const row of edge.offers) {
    taker.offersRead++;
    const lot = table.roughLot(row);
    if (lot === 0) continue;
    if (crossings++ === MAX_CROSSINGS || table.isSoldBy(row, sender)) break;
    const cost = table.roughLotCost(row);
    if (strictSend && left < cost) return total + left / table.roughPrice(row);
    if (!strictSend && left <= lot) return total + Math.min(cost, left * table.roughPrice(row));
    left -= strictSend ? cost : lot;
    total += strictSend ? lot : cost;
  }
  // A book too thin for a payment still counts for all it has: a poorer route may bring an amount that fits.
  return strictSend ? total : Infinity;
}

function mostFromPool({ pool, reserveIn, reserveOut }: Edge, paid: number): number {
  if (!pool || reserveIn === 0n) return 0;
  const afterFee = (BASIS_POINTS - pool.fee) * paid;
  return (afterFee * Number(reserveOut)) / (BASIS_POINTS * Number(reserveIn) + afterFee);
}

function leastToPool({ pool, reserveIn, reserveOut }: Edge, received: number): number {
  if (!pool || reserveIn === 0n) return Infinity;
  const left = Number(reserveOut) - received;
  if (left <= 0) return Infinity;
  return (BASIS_POINTS * Number(reserveIn) * received) / (left * (BASIS_POINTS - pool.fee));
}
