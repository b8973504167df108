// Floating-point bounds on `exchange`, for pruning only. They err on the taker's side.
//
// A search runs from the asset whose amount is fixed. Its score at an asset is the amount held there (strict
// send) or minus the amount needed there (strict receive), so that more is better in both.
import { BASIS_POINTS } from './entries.ts';
import { MAX_CROSSINGS, type Taker } from './exchange.ts';
import type { OfferTable } from './offer-table.ts';
import type { Edge } from './topology.ts';

export const UNREACHABLE = -Infinity;

/** Several times the rounding error of a sum over `MAX_CROSSINGS` offers. */
const SLACK = 1e-12;

/** No less than the score that any score up to `score` can become across the edge. */
export function boundScore(taker: Taker, edge: Edge, score: number): number {
  if (score === UNREACHABLE) return score;
  if (taker.strictSend) {
    const paid = score * (1 + SLACK);
    const received = Math.max(mostFromBook(taker, edge, paid), mostFromPool(edge, paid));
    const bound = Math.floor(received * (1 + SLACK));
    return bound > 0 ? bound : UNREACHABLE;
  }
  const received = -score * (1 - SLACK);
  const paid = Math.min(leastToBook(taker, edge, received), leastToPool(edge, received));
  return Math.floor(-paid * (1 - SLACK));
}

/** No more than the price of any trade across the edge, whatever its size. */
export function boundPrice(table: OfferTable, edge: Edge): number {
  let price = Infinity;
  if (edge.pool && edge.reserveIn > 0n) {
    price = Number(edge.reserveIn) / Number(edge.reserveOut) / (1 - edge.pool.fee / BASIS_POINTS);
  }
  for (const row of edge.offers) {
    // A whole lot is at most 1% cheaper than its offer's price.
    if (table.roughPrice(row) * 0.98 > price) break;
    const lot = table.roughLot(row);
    if (lot > 0) price = Math.min(price, table.roughLotCost(row) / lot);
  }
  return price * (1 - SLACK);
}

/** A book too thin for `paid` still counts for all it has, since a poorer route may bring an amount that fits. */
function mostFromBook(taker: Taker, edge: Edge, paid: number): number {
  const { table, sender } = taker;
  let left = paid;
  let received = 0;
  let crossings = 0;
  for (const row of edge.offers) {
    taker.offersRead++;
    const lot = table.roughLot(row);
    if (lot === 0) continue;
    if (crossings++ === MAX_CROSSINGS || table.isSoldBy(row, sender)) break;
    const cost = table.roughLotCost(row);
    if (left < cost) return received + left / table.roughPrice(row);
    left -= cost;
    received += lot;
  }
  return received;
}

function leastToBook(taker: Taker, edge: Edge, received: number): number {
  const { table, sender } = taker;
  let left = received;
  let paid = 0;
  let crossings = 0;
  for (const row of edge.offers) {
    taker.offersRead++;
    const lot = table.roughLot(row);
    if (lot === 0) continue;
    if (crossings++ === MAX_CROSSINGS || table.isSoldBy(row, sender)) break;
    const cost = table.roughLotCost(row);
    if (left <= lot) return paid + Math.min(cost, left * table.roughPrice(row));
    left -= lot;
    paid += cost;
  }
  return Infinity;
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
